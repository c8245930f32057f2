// The Protocol Buffers of Mapbox Vector Tile 2.1, round geometry that the kernel has already encoded.
import { PbfWriter } from 'pbf'
import type { CutFeature } from '../kernel/tile-cut.ts'
import { EXTENT_BITS, LABEL } from '../kernel/tiles.ts'
import type { Attributes, Value } from './attributes.ts'

export const LAYERS = { shapes: 'shapes', labels: 'labels' } as const

// The numbers of each message's fields.
const TILE = { layer: 3 }
const LAYER = { name: 1, feature: 2, key: 3, value: 4, extent: 5, version: 15 }
const FEATURE = { id: 1, tags: 2, type: 3, geometry: 4 }
const VALUE = { string: 1, double: 3, unsigned: 5, signed: 6, boolean: 7 }
/** MVT's type for each kind, a label last. */
const TYPES = [1, 2, 3, 1]

/** Each feature's attributes, in the same order, and the name of each field that is wanted. */
export interface Table {
  attributes: Attributes[]
  names: (string | undefined)[]
}

export function encodeTile(features: CutFeature[], table: Table): Uint8Array {
  const pbf = new PbfWriter()
  for (const name of Object.values(LAYERS)) {
    const isInLayer = ({ kind }: CutFeature): boolean => (kind === LABEL) === (name === LAYERS.labels)
    if (features.some(isInLayer))
      pbf.writeMessage(TILE.layer, () => writeLayer(pbf, name, features, isInLayer, table), null)
  }
  return pbf.buf.slice(0, pbf.pos)
}

function writeLayer(
  pbf: PbfWriter,
  name: string,
  features: CutFeature[],
  isInLayer: (feature: CutFeature) => boolean,
  { attributes, names }: Table,
): void {
  const [keys, values] = [new Map<number, number>(), new Map<Value, number>()]
  const writeFeature = (index: number): void => {
    const own = attributes[index]
    const tags: number[] = []
    for (let at = 1; at < own.length; at += 2) {
      if (names[own[at] as number] === undefined) continue
      tags.push(indexIn(keys, own[at] as number), indexIn(values, own[at + 1] as Value))
    }
    if (own[0] !== null) pbf.writeVarintField(FEATURE.id, own[0])
    pbf.writePackedVarint(FEATURE.tags, tags)
    pbf.writeVarintField(FEATURE.type, TYPES[features[index].kind])
    pbf.writeBytesField(FEATURE.geometry, features[index].geometry)
  }
  pbf.writeVarintField(LAYER.version, 2)
  pbf.writeStringField(LAYER.name, name)
  pbf.writeVarintField(LAYER.extent, 2 ** EXTENT_BITS)
  for (let index = 0; index < features.length; index++) {
    if (isInLayer(features[index])) pbf.writeMessage(LAYER.feature, writeFeature, index)
  }
  for (const field of keys.keys()) pbf.writeStringField(LAYER.key, names[field] as string)
  for (const value of values.keys()) pbf.writeMessage(LAYER.value, writeValue, value)
}

function indexIn<T>(indices: Map<T, number>, value: T): number {
  return indices.get(value) ?? indices.set(value, indices.size).size - 1
}

function writeValue(value: Value, pbf: PbfWriter): void {
  if (typeof value === 'string') pbf.writeStringField(VALUE.string, value)
  else if (typeof value === 'boolean') pbf.writeBooleanField(VALUE.boolean, value)
  // Zigzag coding doubles a number, and must stay exact.
  else if (!Number.isSafeInteger(value * 2) || value % 1 !== 0) pbf.writeDoubleField(VALUE.double, value)
  else if (value < 0) pbf.writeSVarintField(VALUE.signed, value)
  else pbf.writeVarintField(VALUE.unsigned, value)
}
