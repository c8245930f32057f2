// The Protocol Buffers of Mapbox Vector Tile 2.1, round geometry that the kernel has already encoded.
import { PbfWriter } from 'pbf'
import { discard } from '../buffers.ts'
import type { CutFeature } from '../kernel/tile-cut.ts'
import { EXTENT_BITS, LABEL } from '../kernel/tiles.ts'
import { type Attributes, bytesOf, type Value } from './attributes.ts'
import { writeText } from './text.ts'

export const LAYERS = { shapes: 'shapes', labels: 'labels' } as const

// The numbers of each message's fields.
const TILE = { layer: 3 }
const LAYER = { name: 1, feature: 2, key: 3, value: 4, extent: 5, version: 15 }
const FEATURE = { id: 1, tags: 2, type: 3, geometry: 4 }
const VALUE = { string: 1, double: 3, unsigned: 5, signed: 6, boolean: 7 }
/** MVT's type for each kind, a label last. */
const TYPES = [1, 2, 3, 1]
const [LENGTH_DELIMITED, EMPTY_MESSAGE_BYTES] = [2, 2]

/** The name of each field that a tile has, and undefined for the rest. */
export type Names = (string | undefined)[]

export interface Contents {
  features: CutFeature[]
  commands: Uint8Array
  /** Each feature's, in the same order. */
  attributes: Attributes[]
  names: Names
}

/** The writer is kept for the next tile, unless it has grown past this. */
const SCRATCH_BYTES = 262_144
/** A loop copies this many bytes sooner than a view of them can be made. */
const SHORT_COPY = 64

let pbf = new PbfWriter()

/** Gives about its size instead, if that is over `maxBytes`. */
export function encodeTile(contents: Contents, maxBytes: number): Uint8Array | number {
  pbf.pos = 0
  try {
    const unwritten = writeLayer(LAYERS.shapes, contents, maxBytes) + writeLayer(LAYERS.labels, contents, maxBytes)
    return pbf.pos + unwritten > maxBytes ? pbf.pos + unwritten : pbf.buf.slice(0, pbf.pos)
  } finally {
    if (pbf.length > SCRATCH_BYTES) {
      discard(pbf.buf)
      pbf = new PbfWriter()
    }
  }
}

/** Values that would go past `maxBytes` are not written. Gives the bytes of those. */
function writeLayer(name: string, { features, commands, attributes, names }: Contents, maxBytes: number): number {
  const isInLayer = ({ kind }: CutFeature): boolean => (kind === LABEL) === (name === LAYERS.labels)
  if (!features.some(isInLayer)) return 0
  const [keys, values] = [new Map<number, number>(), new Map<Value, number>()]
  let unwritten = 0
  const writeTags = (own: Attributes): void => {
    for (let at = 1; at < own.length; at += 2) {
      if (names[own[at] as number] === undefined) continue
      pbf.writeVarint(indexIn(keys, own[at] as number))
      pbf.writeVarint(indexIn(values, own[at + 1] as Value))
    }
  }
  const writeFeature = (index: number): void => {
    const { kind, start, end } = features[index]
    const own = attributes[index]
    if (own[0] !== null) pbf.writeVarintField(FEATURE.id, own[0])
    const untagged = pbf.pos
    pbf.writeMessage(FEATURE.tags, writeTags, own)
    if (pbf.pos === untagged + EMPTY_MESSAGE_BYTES) pbf.pos = untagged
    pbf.writeVarintField(FEATURE.type, TYPES[kind])
    pbf.writeTag(FEATURE.geometry, LENGTH_DELIMITED)
    pbf.writeVarint(end - start)
    pbf.realloc(end - start)
    const { buf, pos } = pbf
    if (end - start > SHORT_COPY) buf.set(commands.subarray(start, end), pos)
    else for (let at = start; at < end; at++) buf[pos + at - start] = commands[at]
    pbf.pos += end - start
  }
  const writeFields = (): void => {
    pbf.writeVarintField(LAYER.version, 2)
    pbf.writeStringField(LAYER.name, name)
    pbf.writeVarintField(LAYER.extent, 2 ** EXTENT_BITS)
    for (let index = 0; index < features.length; index++) {
      if (isInLayer(features[index])) pbf.writeMessage(LAYER.feature, writeFeature, index)
    }
    for (const field of keys.keys()) pbf.writeStringField(LAYER.key, names[field] as string)
    for (const value of values.keys()) {
      if (pbf.pos + (typeof value === 'string' ? value.length : 0) > maxBytes) unwritten += bytesOf(value)
      else pbf.writeMessage(LAYER.value, writeValue, value)
    }
  }
  pbf.writeMessage(TILE.layer, writeFields, null)
  return unwritten
}

function indexIn<T>(indices: Map<T, number>, value: T): number {
  return indices.get(value) ?? indices.set(value, indices.size).size - 1
}

function writeValue(value: Value): void {
  if (typeof value === 'string') {
    pbf.writeTag(VALUE.string, LENGTH_DELIMITED)
    writeText(pbf, value)
  } else if (typeof value === 'boolean') pbf.writeBooleanField(VALUE.boolean, value)
  // Zigzag coding doubles a number, and must stay exact.
  else if (!Number.isSafeInteger(value * 2) || value % 1 !== 0) pbf.writeDoubleField(VALUE.double, value)
  else if (value < 0) pbf.writeSVarintField(VALUE.signed, value)
  else pbf.writeVarintField(VALUE.unsigned, value)
}
