// The pictures that markers need: Maki's outlines, and the icons that `marker-url` names.

import { decodePolyline } from '../../formats/polyline-codec.ts'
import { MB } from '../../limits.ts'
import { MAKI_ICONS } from '../../map/maki.ts'
import type { MarkerLook } from '../../map/renderer.ts'
import { counted, quote } from '../../wording.ts'
import { decoderFor } from '../codecs/decode.ts'
import { type Pixels, UnreadableImage } from '../codecs/pixels.ts'
import { Fault } from '../resources/fault.ts'
import { bodyOf, type Loader } from '../resources/loader.ts'
import { resized } from './resize.ts'

/** In pixels before `scale`. A larger icon is shrunk to this. */
export const ICON_SIDES = { small: 32, medium: 64, large: 96 }
/** For one picture. */
const MAX_ICONS = { count: 100, fetched: 16, decodedPixels: 16_000_000, keptPixels: 2_000_000 }
const MAX_ICON = { bytes: MB, pixels: 1024 * 1024 }
const TOO_MANY = 'too many icons for one picture'

export interface Icons {
  /** At the size to draw it, unless it could not be had. */
  pictureOf(look: MarkerLook): Pixels | undefined
  /** Rings in a square 15 units wide, if `name` is one of Maki's. */
  outlineOf(name: string): Float64Array[] | undefined
}

export const NO_ICONS: Icons = { pictureOf: () => undefined, outlineOf: () => undefined }

export async function loadIcons(looks: MarkerLook[], scale: number, hosts: string[], loader: Loader): Promise<Icons> {
  const hasMaki = looks.some(({ label }) => label && MAKI_ICONS.includes(label))
  const maki = hasMaki ? await import('./maki.generated.ts') : undefined
  const outlines = maki?.OUTLINES.split(',') ?? []
  const pictures = await loadPictures(looks, scale, hosts, loader)
  return {
    pictureOf: ({ icon, size }) => (icon ? pictures.get(icon)?.get(size) : undefined),
    outlineOf: (name) =>
      outlines[MAKI_ICONS.indexOf(name)]?.split(' ').map((ring) => decodePolyline(ring, maki?.DIGITS)),
  }
}

type Sizes = Map<MarkerLook['size'], Pixels | undefined>

async function loadPictures(
  looks: MarkerLook[],
  scale: number,
  hosts: string[],
  loader: Loader,
): Promise<Map<string, Sizes>> {
  const pictures = new Map<string, Sizes>()
  for (const { icon, size } of looks)
    if (icon) pictures.set(icon, (pictures.get(icon) ?? new Map()).set(size, undefined))
  const left = { ...MAX_ICONS }
  const spend = (what: keyof typeof left, amount: number): void => {
    left[what] -= amount
    if (left[what] < 0) throw new UnreadableImage(TOO_MANY)
  }
  const load = async (address: string, sizes: Sizes): Promise<void> => {
    spend('count', 1)
    const isInline = /^data:/i.test(address)
    const url = isInline ? address : allowed(address, hosts)
    if (!isInline) spend('fetched', 1)
    const bytes = isInline ? bytesOfDataUri(address) : bodyOf(await loader.get(url, MAX_ICON.bytes))
    const decode = await decoderFor([bytes])
    spend('decodedPixels', 0)
    const pixels = decode(bytes, MAX_ICON.pixels)
    spend('decodedPixels', pixels.width * pixels.height * sizes.size)
    for (const size of sizes.keys()) {
      const factor = scale * Math.min(1, ICON_SIDES[size] / Math.max(pixels.width, pixels.height))
      const [width, height] = [pixels.width, pixels.height].map((side) => Math.max(1, Math.round(side * factor)))
      spend('keptPixels', width * height)
      sizes.set(size, resized(pixels, width, height))
    }
  }
  const outcomes = await Promise.allSettled(Array.from(pictures, ([address, sizes]) => load(address, sizes)))
  const errors = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? outcome.reason : []))
  for (const error of errors) if (!(error instanceof Fault || error instanceof UnreadableImage)) throw error
  if (errors.length > 0) {
    const causes = [...new Set(errors.map(({ message }) => message))].slice(0, 3).join('; ')
    const warning = `Drew a plain marker for ${counted(errors.length, 'marker-url')} of ${pictures.size}: ${causes}.`
    if (errors.some((error) => error instanceof Fault)) loader.warnIncomplete(warning)
    else loader.warn(warning)
  }
  return pictures
}

/** Data must never choose what is fetched, so the host and its port must be listed. */
function allowed(address: string, hosts: string[]): string {
  const url = URL.canParse(address) ? new URL(address) : undefined
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw new UnreadableImage('not a data: URI, or an http or https address with no password')
  if (!hosts.includes(url.host))
    throw new UnreadableImage(`${quote(url.host)} is not in iconHosts, or a service's ICON_HOSTS`)
  return url.href
}

function bytesOfDataUri(uri: string): Uint8Array {
  if (uri.length > MAX_ICON.bytes * 1.4) throw new UnreadableImage('over 1 MB')
  const comma = uri.indexOf(',')
  const text = uri
    .slice(comma + 1)
    .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
  try {
    // A "+" that was not escaped in a query string arrives as a space.
    const binary = /;base64$/i.test(uri.slice(0, comma)) ? atob(text.replaceAll(' ', '+')) : text
    return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at))
  } catch {
    throw new UnreadableImage('a data: URI that is not base64')
  }
}
