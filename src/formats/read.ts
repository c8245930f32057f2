import { discard } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import { isModel, type Model } from '../geometry/model.ts'
import { selectFeature } from '../geometry/select.ts'
import { checkSize } from '../limits.ts'
import { quote } from '../wording.ts'
import type { Reader, ReaderOptions, ReadOptions } from './format.ts'
import { readJsonValue } from './json/read.ts'
import { chooseReader, gisReaderFor, refuseKnownBinary } from './sniff.ts'
import { inSystemAskedFor, withDescribedSystem, withGivenSystem } from './stated-system.ts'
import { blameEncoding, normaliseEncoding, withEncodedText, withoutFence } from './text/encoding.ts'
import { gunzip, isGzip } from './text/inflate.ts'
import { isBinaryWkb, readWkb } from './wkb-read.ts'

/** Text, a file's bytes (gzipped or not), parsed GeoJSON or Esri JSON, or what `read` gave. */
export type Input = string | Uint8Array | ArrayBuffer | Model | object

export function readModel(input: Input, options: ReaderOptions): Model {
  // The same options may come again with the model that they gave, whose coordinates `srid` no longer describes.
  const isSettled = isModel(input) && options.toSrid !== undefined && input.srid === options.toSrid
  const whole = isSettled ? input : withGivenSystem(isModel(input) ? input : build(input, options), options)
  const model = inSystemAskedFor(options.feature === undefined ? whole : selectFeature(whole, options.feature), options)
  if (!isModel(input) && model.xy.buffer !== whole.xy.buffer) discard(whole.xy)
  return model
}

/** For the Wicket-compatible class, which writes an open ring back as it was. Nothing else may be given such a model. */
export function readKeepingOpenRings(input: Input, options: ReadOptions): Model {
  const builder = new ModelBuilder()
  builder.openRings = 'keep'
  return build(input, options, builder)
}

function build(input: unknown, options: ReaderOptions, builder = new ModelBuilder()): Model {
  if (typeof input === 'string')
    withEncodedText(input, (bytes) => readBytes(bytes, builder, { ...options, encoding: undefined }))
  else if (input instanceof ArrayBuffer) readBytes(new Uint8Array(input), builder, options)
  else if (ArrayBuffer.isView(input) && (input as Uint8Array).BYTES_PER_ELEMENT === 1) {
    readBytes(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), builder, options)
  } else if (typeof input === 'object' && input !== null && !ArrayBuffer.isView(input)) {
    readJsonValue(input, builder, options)
  } else {
    throw new ZetlandError('unknown-format', `Expected text, bytes or a GeoJSON object, but got ${quote(input)}.`)
  }
  return withDescribedSystem(builder.finish(), builder.systemDescription, options)
}

function readBytes(raw: Uint8Array, builder: ModelBuilder, options: ReaderOptions): void {
  checkSize(raw.length)
  const bytes = isGzip(raw) ? gunzip(raw) : raw
  const reader = gisReaderFor(bytes, options) ?? readPlainFile
  reader(bytes, builder, options)
  if (bytes !== raw) discard(bytes)
}

/** A file that holds no others. */
export const readPlainFile: Reader = (bytes, builder, options) => {
  refuseKnownBinary(bytes)
  if (isBinaryWkb(bytes) && (options.from ?? 'wkb').endsWith('wkb')) return readWkb(bytes, builder, options)
  const content = withoutFence(normaliseEncoding(bytes, options.encoding))
  try {
    chooseReader(content, options)(content, builder, options)
  } catch (error) {
    throw blameEncoding(error, content)
  } finally {
    if (content.buffer !== bytes.buffer) discard(content)
  }
}
