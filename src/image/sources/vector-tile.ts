// Reads a Mapbox Vector Tile no further than it must: a layer when it is asked for, and a value when it is read.
import { PbfReader } from 'pbf'
import { ZetlandError } from '../../errors.ts'
import type { TileGeometry } from '../../kernel/tile-geometry.ts'
import { broken } from '../resources/fault.ts'
import type { TilePosition } from '../resources/style-resources.ts'
import type { Description } from '../style/property.ts'
import type { Reads } from '../style/reads.ts'
import type { SourceTile, TileLayer } from './tile.ts'

const TILE = { layer: 3 }
const LAYER = { name: 1, feature: 2, key: 3, value: 4, extent: 5 }
const FEATURE = { id: 1, tags: 2, type: 3, geometry: 4 }
const VALUE = { string: 1, float: 2, double: 3, int: 4, uint: 5, sint: 6, bool: 7 }
const USUAL_EXTENT = 4096
const ABSENT = -1
const PRESENT = -2
/** A real tile has tens of thousands. An empty feature is two bytes in the tile, and many times that here. */
const MAX_FEATURES = 500_000

/** `name` is for messages. */
export function readVectorTile(bytes: Uint8Array, address: TilePosition, name: string): SourceTile {
  const layers = new Map<string, Uint8Array | TileLayer>()
  reading(name, () => {
    const tile = new PbfReader(bytes)
    for (let field = tile.nextField(); field; field = tile.nextField()) {
      if (field !== TILE.layer) continue
      const end = endOf(tile, bytes.length)
      const layer = new PbfReader(bytes.subarray(tile.pos, end))
      tile.pos = end
      let inner = layer.nextField()
      while (inner && inner !== LAYER.name) inner = layer.nextField()
      if (inner) layers.set(layer.readString(), layer.buf)
    }
    if (tile.pos !== bytes.length) throw new RangeError('It is cut short')
  })
  return {
    address,
    layer(layerName = '') {
      const found = layers.get(layerName)
      if (!(found instanceof Uint8Array)) return found
      const layer = reading(name, () => new VectorTileLayer({ name, commands: found }))
      layers.set(layerName, layer)
      return layer
    },
  }
}

function reading<T>(name: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw error instanceof ZetlandError ? error : damaged(name)
  }
}

function damaged(name: string): ZetlandError {
  return broken(`${name} is damaged, or is not a vector tile.`)
}

/** Of the message or list whose length comes next. */
function endOf(reader: PbfReader, limit: number): number {
  const end = reader.readVarint() + reader.pos
  if (!(end <= limit)) throw new RangeError('A length runs past its end')
  return end
}

/** A description, and the values that it was made from. Those with the same hash are chained. */
interface Known {
  picked: number[]
  description: Description
  next?: Known
}

class VectorTileLayer implements TileLayer {
  readonly geometry: TileGeometry
  readonly extent: number = USUAL_EXTENT
  readonly ranges: Int32Array
  readonly #reader: PbfReader
  /** For each feature: the start and end of its tags, and where its id is, or 0. */
  readonly #attributes: Int32Array
  readonly #keys: string[] = []
  readonly #valueStarts: number[] = []

  constructor(geometry: TileGeometry) {
    const reader = new PbfReader(geometry.commands)
    const [ranges, attributes]: number[][] = [[], []]
    for (let field = reader.nextField(); field; field = reader.nextField()) {
      if (field === LAYER.feature) readFeature(reader, ranges, attributes)
      else if (field === LAYER.key) this.#keys.push(reader.readString())
      else if (field === LAYER.value) this.#valueStarts.push(reader.pos)
      else if (field === LAYER.extent) this.extent = reader.readVarint() || USUAL_EXTENT
      if (Math.max(ranges.length / 3, this.#keys.length, this.#valueStarts.length) > MAX_FEATURES)
        throw broken(`${geometry.name} has a layer of over ${MAX_FEATURES} features or values.`)
    }
    this.geometry = geometry
    this.ranges = new Int32Array(ranges)
    this.#attributes = new Int32Array(attributes)
    this.#reader = reader
  }

  describer(reads: Reads): (index: number) => Description {
    const reader = this.#reader
    const names = [...new Set(this.#keys.filter((key) => reads.hasAllProperties || reads.properties.has(key)))]
    const slots = new Map(names.map((name, slot) => [name, slot]))
    const slotOfKey = Int32Array.from(this.#keys, (key) => slots.get(key) ?? ABSENT)
    const isValued = names.map((name) => reads.hasAllProperties || reads.properties.get(name) === 'value')
    const known = new Map<number, Known>()
    // The feature's type, and then each slot that it has with the index of its value.
    const picked: number[] = []
    const describe = (index: number): Description => {
      let count = 0
      let hash = this.ranges[index * 3 + 2]
      picked[count++] = hash
      reader.pos = this.#attributes[index * 3]
      for (const end = this.#attributes[index * 3 + 1]; reader.pos < end; ) {
        const slot = slotOfKey[reader.readVarint()]
        const value = reader.readVarint()
        if (slot === ABSENT) continue
        picked[count++] = slot
        picked[count++] = isValued[slot] ? value : PRESENT
        hash = Math.imul(hash * 31 + slot, 0x01000193) ^ picked[count - 1]
      }
      hash &= 0x3fffffff
      const first = known.get(hash)
      let entry = first
      while (entry && !isSame(entry.picked, picked, count)) entry = entry.next
      if (!entry) {
        entry = {
          picked: picked.slice(0, count),
          description: this.#described(picked, count, names),
          next: first,
        }
        known.set(hash, entry)
      }
      reader.pos = this.#attributes[index * 3 + 2]
      return reads.hasId && reader.pos > 0 ? { ...entry.description, id: reader.readVarint() } : entry.description
    }
    return (index) => {
      try {
        return describe(index)
      } catch {
        throw damaged(this.geometry.name)
      }
    }
  }

  #described(picked: number[], count: number, names: string[]): Description {
    const properties: Record<string, unknown> = {}
    for (let at = 1; at < count; at += 2) {
      if (picked[at] === undefined) throw new RangeError('There is no such key')
      properties[names[picked[at]]] = picked[at + 1] === PRESENT || this.#valueAt(picked[at + 1])
    }
    return { type: picked[0] as Description['type'], properties }
  }

  #valueAt(index: number): unknown {
    const reader = this.#reader
    if (!(index < this.#valueStarts.length)) throw new RangeError('There is no such value')
    reader.pos = this.#valueStarts[index]
    const end = endOf(reader, reader.length)
    const field = reader.pos < end ? reader.readVarint() >> 3 : 0
    if (field === VALUE.string) return reader.readString()
    if (field === VALUE.float) return reader.readFloat()
    if (field === VALUE.double) return reader.readDouble()
    if (field === VALUE.int || field === VALUE.uint) return reader.readVarint(field === VALUE.int)
    if (field === VALUE.sint) return reader.readSVarint()
    return field === VALUE.bool ? reader.readBoolean() : null
  }
}

function readFeature(reader: PbfReader, ranges: number[], attributes: number[]): void {
  const end = endOf(reader, reader.length)
  let [start, finish, type, tagsStart, tagsEnd, id] = [0, 0, 0, 0, 0, 0]
  while (reader.pos < end) {
    const tag = reader.readVarint()
    const field = tag >> 3
    if (field === FEATURE.type) type = reader.readVarint() & 3
    else if (field === FEATURE.tags) {
      tagsEnd = endOf(reader, end)
      tagsStart = reader.pos
      reader.pos = tagsEnd
    } else if (field === FEATURE.geometry) {
      finish = endOf(reader, end)
      start = reader.pos
      reader.pos = finish
    } else {
      if (field === FEATURE.id) id = reader.pos
      reader.skip(tag)
    }
  }
  ranges.push(start, finish, type)
  attributes.push(tagsStart, tagsEnd, id)
}

function isSame(known: number[], picked: number[], count: number): boolean {
  if (known.length !== count) return false
  for (let at = 0; at < count; at++) if (known[at] !== picked[at]) return false
  return true
}
