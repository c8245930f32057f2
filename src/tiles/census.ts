// Finds the crowded tiles of every zoom while preparing, as two things must be the same for a whole zoom: whether it is
// the deepest, and which fields it has.
import type { Handle } from '../kernel/exports.ts'
import type { TileShapes } from '../kernel/tile-shapes.ts'
import { EXTENT_BITS } from '../kernel/tiles.ts'
import { type Attributes, TAG_BYTES, type Value } from './attributes.ts'
import { ALL_LEVELS } from './pyramid.ts'
import { FEATURE_BYTES, MAX_DEEPEST_BYTES, MAX_TILE_BYTES } from './sizes.ts'

/** Maps ask for no tile beyond this. */
export const DEEPEST_ZOOM = 22
/** Geometry is not thinned below this to make room for properties. */
const GEOMETRY_SHARE = MAX_TILE_BYTES / 2
const POINT_BYTES = { most: 4, usual: 3 }
const RING_BYTES = 3
/** Thinning cannot be counted on to take a value this long out of a tile. */
const LONG_VALUE = 4096
/** Past this many different values in a tile, the rest are taken to be new. */
const MAX_SEEN = 50_000
/** Shapes that overlap can crowd every tile of a zoom. It looks at no more than this many times all there is. */
const MAX_COPIES = 2
const SPARE_BYTES = 8 * MAX_TILE_BYTES
/** Going deeper is not worth it for a tile that will always be within this of its size. */
const NEARLY_SMALLEST = 1.25

/** Properties as shares of the room that they have, each in the tile of a zoom where that is greatest. */
export interface Load {
  all: number
  byField: number[]
}

export interface Catalogue {
  /** What each field's name takes. */
  nameBytes: number[]
  attributesOf(key: number): Attributes
  sizeOf(value: Value): number
  /** For each key, what its properties take if none of their values is repeated. */
  mostBytes(key: number): number
}

interface Weights {
  keyCount: number
  /** For each field: the bytes that go with the features that thinning merges, and those that may not. */
  short: Float64Array
  long: Float64Array
}

export class Census {
  /** For each zoom, the largest that a tile would be with nothing left out. It is only known if that is too large. */
  readonly #sizes = new Float64Array(DEEPEST_ZOOM + 1)
  readonly #thinned: (Load | undefined)[] = []
  readonly #whole: (Load | undefined)[] = []

  /** `copies` is the most layers that a feature's properties can be in. */
  constructor(shapes: TileShapes, all: Handle<'selection'>, catalogue: Catalogue, lastZoom: number, copies: number) {
    const spent = new Float64Array(DEEPEST_ZOOM + 1)
    const names = catalogue.nameBytes.reduce((total, bytes) => total + bytes, 0)
    const hasTangle = new Int32Array(DEEPEST_ZOOM + 1)
    let allowance = SPARE_BYTES
    shapes.walk<{ weights?: Weights }>(all, ([z], selection, above) => {
      const { keys, rings, labels } = shapes.contentsOf(selection)
      const framing = keys.length * FEATURE_BYTES + rings * RING_BYTES
      const whole = framing + (selection.drawn[ALL_LEVELS] - labels) * POINT_BYTES.most
      let most = keys.length > 0 ? names : 0
      for (const key of keys) most += catalogue.mostBytes(key)
      if (z === 0) allowance += (whole + most) * MAX_COPIES
      if (whole + most * copies <= MAX_TILE_BYTES || spent[z] > allowance) return undefined
      spent[z] += whole + most

      let weights = above?.weights?.keyCount === keys.length ? above.weights : undefined
      if (most * copies > MAX_TILE_BYTES - GEOMETRY_SHARE) {
        weights ??= weigh(keys, catalogue)
        const drawn = selection.drawn[Math.min(ALL_LEVELS, z + EXTENT_BITS)] - labels
        const geometry = framing + drawn * POINT_BYTES.usual
        const share = Math.min(1, GEOMETRY_SHARE / geometry)
        this.#thinned[z] = greater(this.#thinned[z], weights, share, MAX_TILE_BYTES - geometry * share)
        const room = MAX_DEEPEST_BYTES - Math.min(whole, MAX_DEEPEST_BYTES / 2)
        if (most * copies > room) this.#whole[z] = greater(this.#whole[z], weights, 1, room)
      }
      const properties = weights ? sum(weights.short) + sum(weights.long) : most
      this.#sizes[z] = Math.max(this.#sizes[z], whole + properties)
      // Long edges crowd every tile that they pass much alike, so one such tile of a zoom stands for the rest.
      if (whole > MAX_TILE_BYTES && selection.inside < selection.drawn[ALL_LEVELS] / 2 && hasTangle[z]++ > 0)
        return undefined
      return z < Math.min(lastZoom, DEEPEST_ZOOM) && whole + properties * copies > MAX_TILE_BYTES
        ? { weights }
        : undefined
    })
  }

  /** The first zoom in a range at which every tile fits, or failing that after which they hardly shrink. */
  roomyZoom(first: number, last: number): number {
    const enough = this.#sizes[last] > MAX_TILE_BYTES ? this.#sizes[last] * NEARLY_SMALLEST : MAX_TILE_BYTES
    let zoom = first
    while (zoom < last && this.#sizes[zoom] > enough) zoom++
    return zoom
  }

  /** For each zoom up to `maxZoom`. It is null where all the properties fit. */
  loads(maxZoom: number, copies: number): (Load | null)[] {
    return Array.from({ length: maxZoom + 1 }, (_, zoom) => {
      const load = (zoom === maxZoom ? this.#whole : this.#thinned)[Math.min(zoom, DEEPEST_ZOOM)]
      return load && load.all * copies > 1 ? load : null
    })
  }
}

/** A value is stored once in a tile, however many features have it. */
function weigh(keys: Int32Array, { attributesOf, nameBytes, sizeOf }: Catalogue): Weights {
  const [short, long] = [new Float64Array(nameBytes.length), new Float64Array(nameBytes.length)]
  // Which field a value was first met in. If that field is left out, the next must store it.
  const seen = new Map<Value, number>()
  for (const key of keys) {
    const own = attributesOf(key)
    for (let at = 1; at < own.length; at += 2) {
      const field = own[at] as number
      const value = own[at + 1] as Value
      if (short[field] === 0) long[field] += nameBytes[field]
      short[field] += TAG_BYTES.usual
      if (seen.get(value) === field) continue
      const bytes = sizeOf(value)
      if (seen.size < MAX_SEEN || bytes > LONG_VALUE) seen.set(value, field)
      if (bytes > LONG_VALUE) long[field] += bytes
      else short[field] += bytes
    }
  }
  return { keyCount: keys.length, short, long }
}

function greater(before: Load | undefined, { short, long }: Weights, share: number, room: number): Load {
  const own = short.map((bytes, field) => (bytes * share + long[field]) / room)
  // Rounded, as they are stored as text.
  const byField = Array.from(own, (load, field) => Math.max(before?.byField[field] ?? 0, Math.round(load * 1e6) / 1e6))
  return { all: Math.max(before?.all ?? 0, sum(own)), byField }
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0)
}

/**
 * The first zoom of each field that is wanted, which is past the last of `loads` if none has room for it. Each zoom
 * leaves out what the next one in does, and then its heaviest fields until the rest fit.
 */
export function firstZooms(loads: (Load | null)[], isWanted: boolean[], copies: number): number[] {
  const zooms = isWanted.map(() => 0)
  for (let zoom = loads.length - 1; zoom >= 0; zoom--) {
    const { all, byField } = loads[zoom] ?? { all: 0, byField: [] }
    if (all * copies <= 1) continue
    const fields = [...zooms.keys()].filter((field) => isWanted[field] && zooms[field] === 0)
    let load = 0
    for (const field of fields.sort((a, b) => byField[a] - byField[b] || a - b)) {
      load += byField[field] * copies
      if (load > 1) zooms[field] = zoom + 1
    }
  }
  return zooms
}
