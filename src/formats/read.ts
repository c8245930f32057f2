import { discard } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import { isModel, type Model } from '../geometry/model.ts'
import { selectFeature } from '../geometry/select.ts'
import { checkSize } from '../limits.ts'
import { quote } from '../wording.ts'
import type { ReadOptions } from './format.ts'
import { readJsonValue } from './json/read.ts'
import { chooseReader, refuseKnownBinary } from './sniff.ts'
import { encodeText, normaliseEncoding, withoutFence } from './text/encoding.ts'
import { gunzip, isGzip } from './text/gzip.ts'
import { isBinaryWkb, readWkb } from './wkb-read.ts'

/** Text, a file's bytes (gzipped or not), parsed GeoJSON or Esri JSON, or what `read` gave. */
export type Input = string | Uint8Array | ArrayBuffer | Model | object

export function readModel(input: Input, options: ReadOptions): Model {
  let model = isModel(input) ? input : build(input, options)
  if (options.srid && options.srid !== model.srid) {
    const message = `srid is ${options.srid}, but the input says SRID ${model.srid}. Zetland does not reproject.`
    if (model.srid !== undefined) throw new ZetlandError('bad-option', message)
    model = { ...model, srid: options.srid }
  }
  return options.feature === undefined ? model : selectFeature(model, options.feature)
}

/** For the Wicket-compatible class, which writes an open ring back as it was. Nothing else may be given such a model. */
export function readKeepingOpenRings(input: Input, options: ReadOptions): Model {
  const builder = new ModelBuilder()
  builder.openRings = 'keep'
  return build(input, options, builder)
}

function build(input: unknown, options: ReadOptions, builder = new ModelBuilder()): Model {
  if (typeof input === 'string') readBytes(encodeText(input), builder, { ...options, encoding: undefined })
  else if (input instanceof ArrayBuffer) readBytes(new Uint8Array(input), builder, options)
  else if (ArrayBuffer.isView(input) && (input as Uint8Array).BYTES_PER_ELEMENT === 1) {
    readBytes(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), builder, options)
  } else if (typeof input === 'object' && input !== null && !ArrayBuffer.isView(input)) {
    readJsonValue(input, builder, options)
  } else {
    throw new ZetlandError('unknown-format', `Expected text, bytes or a GeoJSON object, but got ${quote(input)}.`)
  }
  return builder.finish()
}

function readBytes(raw: Uint8Array, builder: ModelBuilder, options: ReadOptions): void {
  checkSize(raw.length)
  const bytes = isGzip(raw) ? gunzip(raw) : raw
  refuseKnownBinary(bytes)
  const isWkb = isBinaryWkb(bytes) && (options.from ?? 'wkb').endsWith('wkb')
  const content = isWkb ? bytes : withoutFence(normaliseEncoding(bytes, options.encoding))
  const reader = isWkb ? readWkb : chooseReader(content, options.from)
  reader(content, builder, options)
  for (const copy of [bytes, content]) if (copy.buffer !== raw.buffer) discard(copy)
}
