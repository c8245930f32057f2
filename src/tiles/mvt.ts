// The Protocol Buffers of Mapbox Vector Tile 2.1, round geometry that the kernel has already encoded.
import { PbfWriter } from 'pbf'
import { discard } from '../buffers.ts'
import { COPY_OVERRUN, type CutFeature } from '../kernel/tile-cut.ts'
import { EXTENT_BITS, LABEL } from '../kernel/tiles.ts'
import { bytesOf } from './attributes.ts'
import { type Dictionary, HALF_ID, ROW_START, type Row, writeValue } from './dictionary.ts'
import { LENGTH_DELIMITED } from './text.ts'

export const LAYERS = { shapes: 'shapes', labels: 'labels' } as const

// The numbers of each message's fields.
const TILE = { layer: 3 }
const LAYER = { name: 1, feature: 2, key: 3, value: 4, extent: 5, version: 15 }
const FEATURE = { id: 1, tags: 2, type: 3, geometry: 4 }
/** MVT's type for each kind, a label last. */
const TYPES = [1, 2, 3, 1]
/** The most that a feature needs besides its row and its commands, and that a number of 32 bits does. */
const [FRAME_BYTES, VARINT_BYTES] = [32, 5]

export interface Contents {
  features: CutFeature[]
  commands: DataView
  /** Each feature's, in the same order. */
  rows: Row[]
  dictionary: Dictionary
}

/** The writer is kept for the next tile, unless it has grown past this. */
const SCRATCH_BYTES = 262_144
/** A loop copies this many bytes sooner than a view of them can be made. */
const SHORT_COPY = 192

/** Numbers a layer's fields or values from 0, in the order that it meets them. */
class Numbering {
  listed = new Int32Array(0)
  count = 0
  /** One counts only if `listed` agrees, so they never need clearing. */
  #places = new Int32Array(0)

  restart(size: number): void {
    this.count = 0
    if (size > this.listed.length) [this.listed, this.#places] = [new Int32Array(size * 2), new Int32Array(size * 2)]
  }

  placeOf(thing: number): number {
    const place = this.#places[thing]
    if (place < this.count && this.listed[place] === thing) return place
    this.listed[this.count] = thing
    this.#places[thing] = this.count
    return this.count++
  }
}

let [pbf, keys, values] = [new PbfWriter(), new Numbering(), new Numbering()]

/** Gives about its size instead, if that is over `maxBytes`. */
export function encodeTile(contents: Contents, maxBytes: number): Uint8Array | number {
  pbf.pos = 0
  const unwritten = writeLayer(false, contents, maxBytes) + writeLayer(true, contents, maxBytes)
  const tile = pbf.pos + unwritten > maxBytes ? pbf.pos + unwritten : pbf.buf.slice(0, pbf.pos)
  if (pbf.length > SCRATCH_BYTES) {
    discard(pbf.buf)
    pbf = new PbfWriter()
  }
  if (values.listed.length > SCRATCH_BYTES) values = new Numbering()
  return tile
}

/** Texts that would go past `maxBytes` are not written. Gives the bytes of those. */
function writeLayer(isLabels: boolean, { features, commands, rows, dictionary }: Contents, maxBytes: number): number {
  let index = 0
  while (index < features.length && (features[index].kind === LABEL) !== isLabels) index++
  if (index === features.length) return 0
  keys.restart(dictionary.names.length)
  values.restart(dictionary.values.length)
  // `pbf` takes a function for each message, and checks its room for each number, which would be most of the time here.
  pbf.writeTag(TILE.layer, LENGTH_DELIMITED)
  pbf.writeVarint(0)
  const start = pbf.pos
  pbf.writeVarintField(LAYER.version, 2)
  pbf.writeStringField(LAYER.name, isLabels ? LAYERS.labels : LAYERS.shapes)
  pbf.writeVarintField(LAYER.extent, 2 ** EXTENT_BITS)
  for (; index < features.length; index++) {
    if ((features[index].kind === LABEL) === isLabels)
      writeFeature(features[index], rows[index], dictionary.rows.values, commands)
  }
  for (let at = 0; at < keys.count; at++) pbf.writeStringField(LAYER.key, dictionary.names[keys.listed[at]] as string)
  const unwritten = writeValues(dictionary, maxBytes)
  pbf.realloc(VARINT_BYTES)
  pbf.pos = endMessage(pbf.buf, start, pbf.pos)
  return unwritten
}

function writeFeature({ kind, start, end }: CutFeature, row: Row, rows: Int32Array, commands: DataView): void {
  const rowEnd = rows[row]
  const most = FRAME_BYTES + (rowEnd - row) * VARINT_BYTES + end - start
  if (pbf.pos + most > pbf.length) pbf.realloc(most)
  const { buf } = pbf
  const body = pbf.pos + 2
  let at = body
  buf[body - 2] = (LAYER.feature << 3) | LENGTH_DELIMITED
  if (rows[row + 1] >= 0) {
    pbf.pos = at
    pbf.writeVarintField(FEATURE.id, rows[row + 1] + rows[row + 2] * HALF_ID)
    at = pbf.pos
  }
  if (rowEnd > row + ROW_START) {
    buf[at] = (FEATURE.tags << 3) | LENGTH_DELIMITED
    at += 2
    const tags = at
    for (let pair = row + ROW_START; pair < rowEnd; pair += 2) {
      at = writeVarint(buf, writeVarint(buf, at, keys.placeOf(rows[pair])), values.placeOf(rows[pair + 1]))
    }
    at = endMessage(buf, tags, at)
  }
  buf[at++] = FEATURE.type << 3
  buf[at++] = TYPES[kind]
  buf[at++] = (FEATURE.geometry << 3) | LENGTH_DELIMITED
  pbf.pos = endMessage(buf, body, copy(commands, start, end, writeVarint(buf, at, end - start)))
}

function writeValues(dictionary: Dictionary, maxBytes: number): number {
  dictionary.encoded.realloc(COPY_OVERRUN)
  const [offsets, encoded] = [dictionary.offsets.values, dictionary.encoded.dataView]
  let unwritten = 0
  for (let at = 0; at < values.count; at++) {
    const number = values.listed[at]
    const length = offsets[number + 1] - offsets[number]
    if (length === 0) {
      const text = dictionary.values[number] as string
      if (pbf.pos + text.length > maxBytes) unwritten += bytesOf(text)
      else pbf.writeMessage(LAYER.value, writeValue, text)
      continue
    }
    if (pbf.pos + length + FRAME_BYTES > pbf.length) pbf.realloc(length + FRAME_BYTES)
    const { buf, pos } = pbf
    buf[pos] = (LAYER.value << 3) | LENGTH_DELIMITED
    // Any other is under 128 bytes.
    buf[pos + 1] = length
    pbf.pos = copy(encoded, offsets[number], offsets[number + 1], pos + 2)
  }
  return unwritten
}

// These three give where what they wrote ends.

function writeVarint(buf: Uint8Array, at: number, value: number): number {
  for (; value > 0x7f; value >>>= 7) buf[at++] = value | 0x80
  buf[at] = value
  return at + 1
}

/** Writes a message's length in the byte before it, and moves it along if that is too few. */
function endMessage(buf: Uint8Array, start: number, end: number): number {
  const length = end - start
  if (length > 0x7f) buf.copyWithin(start + Math.floor((31 - Math.clz32(length)) / 7), start, end)
  return writeVarint(buf, start - 1, length) + length
}

/** Both buffers must have `COPY_OVERRUN` bytes to spare. */
function copy(from: DataView, start: number, end: number, at: number): number {
  const to = pbf.dataView
  if (end - start > SHORT_COPY) {
    pbf.buf.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at)
  } else {
    for (let source = start, target = at; source < end; source += 8, target += 8) {
      to.setInt32(target, from.getInt32(source, true), true)
      to.setInt32(target + 4, from.getInt32(source + 4, true), true)
    }
  }
  return at + end - start
}
