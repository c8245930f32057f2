// Addresses of resources. A path is held as a `file:` address.
import { quote } from '../../wording.ts'
import { broken } from './fault.ts'
import { fileUrlOf, isBrowser } from './node.ts'
import type { TilePosition } from './style-resources.ts'

const SUBDOMAINS = 'abc'
const HALF_WORLD_METRES = Math.PI * 6378137

/** An address or path that the caller gave. */
export function callersAddress(text: string, what: string, readsFiles = false): string {
  if (/^https?:/i.test(text) || isBrowser()) return resolveAddress(text, undefined, what)
  const isAddress = /^[a-z][a-z\d+.-]+:\/\//i.test(text)
  const file = readsFiles && (isAddress ? text : fileUrlOf(text))
  if (file) return resolveAddress(file, 'file:///', what)
  throw broken(`${what} needs an http or https address. Paths are read only in Node 20.16 or later.`)
}

/** An address in a document, which is at `base` if it has a place. Only a file may name a file. */
export function resolveAddress(reference: string, base: string | undefined, what: string): string {
  const from = base ?? (isBrowser() ? location.href : undefined)
  const url = URL.canParse(reference, from) ? new URL(reference, from) : undefined
  if (url?.username || url?.password) throw broken(`${what} has a password in its address, which cannot be sent.`)
  if (url && (/^https?:$/.test(url.protocol) || (url.protocol === 'file:' && base?.startsWith('file:'))))
    return url.href
  const isPath = !url || url.protocol === 'file:'
  const found = isPath ? 'Only a style that is a file may name a path' : `It starts ${quote(url.protocol)}`
  throw broken(`${what} needs an http or https address. ${found}.`)
}

/** For messages: a file's name, or a server's, as the rest of an address may hold a key. */
export function labelOf(address: string): string {
  const { protocol, host, pathname } = new URL(address)
  if (protocol !== 'file:') return `at ${host}`
  const name = pathname.slice(pathname.lastIndexOf('/') + 1)
  return JSON.stringify(new URLSearchParams(`name=${name.replace(/[+&]/g, encodeURIComponent)}`).get('name'))
}

const TILE_FIELDS: Record<string, (tile: TilePosition, scale: number) => string | number> = {
  z: ({ z }) => z,
  x: ({ x }) => x,
  y: ({ y }) => y,
  '-y': ({ z, y }) => 2 ** z - 1 - y,
  s: ({ x, y }) => SUBDOMAINS[(x + y) % SUBDOMAINS.length],
  r: (_, scale) => (scale > 1 ? '@2x' : ''),
  ratio: (_, scale) => (scale > 1 ? '@2x' : ''),
  prefix: ({ x, y }) => (x % 16).toString(16) + (y % 16).toString(16),
  quadkey: ({ z, x, y }) =>
    Array.from({ length: z }, (_, level) => ((x >> (z - 1 - level)) & 1) + 2 * ((y >> (z - 1 - level)) & 1)).join(''),
  'bbox-epsg-3857': ({ z, x, y }) => {
    const metresAt = (index: number): number => ((2 * index) / 2 ** z - 1) * HALF_WORLD_METRES
    return [metresAt(x), -metresAt(y + 1), metresAt(x + 1), -metresAt(y)].join()
  },
}

/** Other braces are left as they are. */
export function fillTileTemplate(template: string, tile: TilePosition, scale = 1): string {
  return template.replace(/\{([\w-]+)\}/g, (field, name) =>
    Object.hasOwn(TILE_FIELDS, name) ? String(TILE_FIELDS[name](tile, scale)) : field,
  )
}
