// What a caller may ask of a set of tiles.
import { ZetlandError } from '../errors.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import { quote, quoteSome } from '../wording.ts'
import { firstZooms } from './census.ts'
import type { Summary } from './prepare.ts'

export const MAX_ZOOM = 24

export interface LayerOptions {
  labels?: boolean
  /** With commas between. */
  properties?: string
}

/** The name of each field that a tile has, and undefined for the rest. */
export type Names = (string | undefined)[]

export interface Layers {
  hasLabels: boolean
  /** The fields that are wanted. */
  names: Names
  /** The first zoom of each field. It is past `maxZoom` if no zoom has room for it. */
  firstZooms: number[]
  /** The wanted fields that a zoom has, and the rest of them. */
  fieldsAt(zoom: number): { names: Names; later: string[] }
}

export function layersOf(summary: Summary, { labels = false, properties }: LayerOptions): Layers {
  const names = pickFields(summary.fieldNames, properties)
  const isWanted = names.map((name) => name !== undefined)
  const zooms = firstZooms(summary.loads, isWanted, labels && summary.hasPolygons ? 2 : 1)
  const byZoom: ReturnType<Layers['fieldsAt']>[] = []
  // Zooms with the same fields share one list.
  const latest = summary.loads.map((_, zoom) =>
    zooms.reduce((most, first) => (first <= zoom ? Math.max(most, first) : most), 0),
  )
  const fieldsAt: Layers['fieldsAt'] = (zoom) =>
    (byZoom[latest[zoom]] ??= {
      names: names.map((name, field) => (zooms[field] <= zoom ? name : undefined)),
      later: summary.fieldNames.filter((_, field) => zooms[field] > zoom),
    })
  return { hasLabels: labels, names, firstZooms: zooms, fieldsAt }
}

function pickFields(names: string[], properties: string | undefined): Names {
  if (properties === undefined) return names
  const known = new Set(names)
  const picked = new Set<string>()
  const words = properties === '' ? [] : properties.split(',')
  // A name may have commas of its own.
  const mostWords = Math.min(
    words.length,
    names.reduce((most, name) => Math.max(most, name.split(',').length), 1),
  )
  for (let at = 0, end = 0; at < words.length; at = end) {
    for (end = at + mostWords; end > at + 1 && !known.has(words.slice(at, end).join()); ) end--
    const given = words.slice(at, end).join()
    const name = known.has(given) ? given : given.trim()
    if (!known.has(name)) {
      const has = names.length > 0 ? `They have ${quoteSome(names, 20)}.` : 'They have none.'
      throw new ZetlandError('bad-option', `properties names ${quote(name)}, which no feature has. ${has}`)
    }
    picked.add(name)
  }
  return names.map((name) => (picked.has(name) ? name : undefined))
}

/** Numbers, or their digits as they come in a path. */
export function checkAddress(...given: [z: unknown, x: unknown, y: unknown]): TileAddress {
  const [z, x, y] = given.map((value) =>
    typeof value === 'string' && /^(0|[1-9]\d*)$/.test(value) ? Number(value) : value,
  )
  const check = (name: string, value: unknown, max: number, where = ''): number => {
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max) return value
    const message = `The tile's ${name} is ${quote(value)}; expected a whole number from 0 to ${max}${where}.`
    throw new ZetlandError('bad-option', message)
  }
  const zoom = check('z', z, MAX_ZOOM)
  return [zoom, check('x', x, 2 ** zoom - 1, ` at zoom ${zoom}`), check('y', y, 2 ** zoom - 1, ` at zoom ${zoom}`)]
}
