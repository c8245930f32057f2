// From text, bytes or an object to a model. The choice of reader is handed in, so that an entry need not carry them all.
import { discard } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import type { Model } from '../geometry/model.ts'
import { Limits, withinJavaScript } from '../limits.ts'
import { quote } from '../wording.ts'
import type { Reader, ReaderOptions } from './format.ts'
import { readJsonValue } from './json/read.ts'
import { gisReaderFor, refuseKnownBinary } from './signatures.ts'
import { withDescribedSystem } from './stated-system.ts'
import { blameEncoding, normaliseEncoding, withEncodedText, withoutFence } from './text/encoding.ts'
import { gunzip, isGzip } from './text/inflate.ts'
import { isBinaryWkb, readWkb } from './wkb-read.ts'

export type Chooser = (bytes: Uint8Array, options: ReaderOptions) => Reader

export function buildModel(
  input: unknown,
  options: ReaderOptions,
  choose: Chooser,
  builder = new ModelBuilder(new Limits(options)),
): Model {
  const model = withinJavaScript('The input', 'Split it into smaller files.', () => {
    readInput(input, builder, options, choose)
    return builder.finish()
  })
  return withDescribedSystem(model, builder.systemDescription, options)
}

function readInput(input: unknown, builder: ModelBuilder, options: ReaderOptions, choose: Chooser): void {
  if (typeof input === 'string') {
    builder.limits.checkSize(input.length)
    withEncodedText(input, (bytes) => readBytes(bytes, builder, { ...options, encoding: undefined }, choose))
  } else if (input instanceof ArrayBuffer) readBytes(new Uint8Array(input), builder, options, choose)
  else if (ArrayBuffer.isView(input) && (input as Uint8Array).BYTES_PER_ELEMENT === 1) {
    readBytes(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), builder, options, choose)
  } else if (typeof input === 'object' && input !== null && !ArrayBuffer.isView(input)) {
    readJsonValue(input, builder, options)
  } else {
    throw new ZetlandError('unknown-format', `Expected text, bytes or a GeoJSON object, but got ${quote(input)}.`)
  }
}

export function readBytes(raw: Uint8Array, builder: ModelBuilder, options: ReaderOptions, choose: Chooser): void {
  builder.limits.checkSize(raw.length)
  const bytes = isGzip(raw) ? gunzip(raw, builder.limits) : raw
  const gisReader = gisReaderFor(bytes, options)
  if (gisReader) gisReader(bytes, builder, options)
  else readPlainFile(bytes, builder, options, choose)
  if (bytes !== raw) discard(bytes)
}

/** A file that holds no others. */
function readPlainFile(bytes: Uint8Array, builder: ModelBuilder, options: ReaderOptions, choose: Chooser): void {
  refuseKnownBinary(bytes)
  if (isBinaryWkb(bytes) && (options.from ?? 'wkb').endsWith('wkb')) {
    readWkb(bytes, builder, options)
    return
  }
  const content = withoutFence(normaliseEncoding(bytes, builder, options.encoding))
  try {
    choose(content, options)(content, builder, options)
  } catch (error) {
    throw blameEncoding(error, content)
  } finally {
    if (content.buffer !== bytes.buffer) discard(content)
  }
}
