import { discard } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import { isModel, type Model } from '../geometry/model.ts'
import { selectFeature } from '../geometry/select.ts'
import { Limits, withinJavaScript } from '../limits.ts'
import { quote } from '../wording.ts'
import type { Reader, ReaderOptions, ReadOptions } from './format.ts'
import { readJsonValue } from './json/read.ts'
import { chooseReader, gisReaderFor, refuseKnownBinary } from './sniff.ts'
import { inSystemAskedFor, withDescribedSystem, withGivenSystem } from './stated-system.ts'
import { blameEncoding, encodeText, normaliseEncoding, withoutFence } from './text/encoding.ts'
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
  return options.maxPoints ? { ...model, maxPoints: options.maxPoints } : model
}

/** For the Wicket-compatible class, which writes an open ring back as it was. Nothing else may be given such a model. */
export function readKeepingOpenRings(input: Input, options: ReadOptions): Model {
  const builder = new ModelBuilder(new Limits(options))
  builder.openRings = 'keep'
  return build(input, options, builder)
}

function build(input: unknown, options: ReaderOptions, builder = new ModelBuilder(new Limits(options))): Model {
  const model = withinJavaScript('The input', 'Split it into smaller files.', () => {
    readInput(input, builder, options)
    return builder.finish()
  })
  return withDescribedSystem(model, builder.systemDescription, options)
}

function readInput(input: unknown, builder: ModelBuilder, options: ReaderOptions): void {
  if (typeof input === 'string') builder.limits.checkSize(input.length)
  if (typeof input === 'string') readBytes(encodeText(input), builder, { ...options, encoding: undefined })
  else if (input instanceof ArrayBuffer) readBytes(new Uint8Array(input), builder, options)
  else if (ArrayBuffer.isView(input) && (input as Uint8Array).BYTES_PER_ELEMENT === 1) {
    readBytes(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), builder, options)
  } else if (typeof input === 'object' && input !== null && !ArrayBuffer.isView(input)) {
    readJsonValue(input, builder, options)
  } else {
    throw new ZetlandError('unknown-format', `Expected text, bytes or a GeoJSON object, but got ${quote(input)}.`)
  }
}

function readBytes(raw: Uint8Array, builder: ModelBuilder, options: ReaderOptions): void {
  builder.limits.checkSize(raw.length)
  const bytes = isGzip(raw) ? gunzip(raw, builder.limits) : raw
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
