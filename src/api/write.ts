import type { GeoJSON } from 'geojson'
import { concatBytes } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { FLEX_PRECISION } from '../formats/flexpolyline.ts'
import { type EncodeOptions, type FormatName, polylinePrecision, type ReadOptions } from '../formats/format.ts'
import { geoJsonObjectsOf } from '../formats/json/geojson-objects.ts'
import { followPoints, type Restore } from '../formats/point-lists.ts'
import { warnOfStaleTimes } from '../formats/point-times.ts'
import { type Input, readModel } from '../formats/read.ts'
import { lengthOf, type Pieces } from '../formats/text/pieces.ts'
import { BINARY, prepareFor, writerFor } from '../formats/write.ts'
import type { Antimeridian } from '../geometry/antimeridian.ts'
import { isModel, type Model, type Warn } from '../geometry/model.ts'
import { toLngLat } from '../geometry/reference-system.ts'
import { rewind } from '../geometry/winding.ts'
import { withinJavaScript } from '../limits.ts'
import { checkRounding, type Detail, simplifyModel } from '../simplify/files.ts'
import { parseOptions } from './options.ts'
import { CONVERT_OPTIONS } from './schemas.ts'

export interface WriteOptions extends ReadOptions, EncodeOptions {
  /** Which way shells run; holes run the other way. `keep` by default. */
  winding?: 'ccw' | 'cw' | 'keep'
  /** Simplifies until the output has at most this many characters. */
  maxLength?: number
  /** Simplifies, staying within this many metres. */
  tolerance?: number
  /** Simplifies to the detail that a tile map shows at this zoom. */
  zoom?: number
  /** When simplifying, an edge of over 180 degrees goes the `short` way round (the default), or is `plain`, as written. */
  antimeridian?: Antimeridian
  /** Told of everything that reading or writing dropped or repaired. */
  onWarning?: (message: string) => void
}

export type GeoJsonOptions = Omit<WriteOptions, 'binary' | 'byteOrder'>

export type ConvertOptions = Omit<WriteOptions, 'onWarning'> & { to?: FormatName }

export interface Conversion {
  contentType: string
  warnings: string[]
  /** Made as they are asked for. */
  pieces: Pieces
}

/**
 * Writes a model, or anything that `read` takes, in a format.
 *
 * @example
 * write(read('POINT(1 2)'), 'geojson') // '{"type":"Point","coordinates":[1,2]}'
 * write(boundary, 'polyline', { tolerance: 25, onWarning: console.warn })
 */
export function write(input: Input, format: 'wkb' | 'ewkb', options: WriteOptions & { binary: true }): Uint8Array
export function write(input: Input, format: FormatName, options?: WriteOptions): string
export function write(input: Input, format: FormatName, options: WriteOptions = {}): string | Uint8Array {
  const { onWarning, ...rest } = options ?? {}
  const { pieces, warnings, contentType } = convert(input, { ...rest, to: format })
  for (const warning of warnings) onWarning?.(warning)
  return withinJavaScript('The output', 'Simplify it, or use the command, which writes it piece by piece.', () => {
    if (contentType === BINARY) return concatBytes([...pieces] as Uint8Array[])
    let text = ''
    for (const piece of pieces) text += piece
    return text
  })
}

/** `write`, for callers that stream the result. A model that `isSpare` may be overwritten, to save memory. */
export function convert(input: Input, given: ConvertOptions, isSpare = !isModel(input)): Conversion {
  const options = checkConvertOptions(given)
  const warnings = new Set<string>()
  const warn: Warn = (message) => warnings.add(message)
  const model = modelToWrite(input, options, isSpare, warn)
  const writer = writerFor(options.to)
  const pieces = withinJavaScript('The output', 'Simplify it.', () => writer.write(model, options, warn))
  return { contentType: options.binary ? BINARY : writer.contentType, warnings: [...warnings], pieces }
}

/**
 * What parsing `write(input, 'geojson', options)` would give, built straight from the model. Properties are not copied.
 *
 * @example
 * toGeoJson('POINT(1 2)') // { type: 'Point', coordinates: [1, 2] }
 */
export function toGeoJson(input: Input, options: GeoJsonOptions = {}): GeoJSON {
  const { onWarning, ...rest } = options ?? {}
  const checked = checkConvertOptions({ ...rest, to: 'geojson' })
  const warnings = new Set<string>()
  const warn: Warn = (message) => warnings.add(message)
  const model = modelToWrite(input, checked, !isModel(input), warn)
  warnOfStaleTimes(model, warn)
  for (const warning of warnings) onWarning?.(warning)
  return geoJsonObjectsOf(model, checked.digits)
}

function modelToWrite(input: Input, options: ConvertOptions & { to: FormatName }, isSpare: boolean, warn: Warn): Model {
  const { to, maxLength, tolerance, zoom, winding = 'keep' } = options
  const source = readModel(input, options)
  for (const warning of source.warnings) warn(warning)
  const prepared = prepareFor(to, source, warn)
  const movesPoints = winding !== 'keep' || (maxLength ?? tolerance ?? zoom) !== undefined
  const [model, restore] =
    movesPoints && writerFor(to).holds.includes('properties') ? followPoints(prepared, warn) : [prepared]
  const finish: Restore = (changed) => {
    const wound = winding === 'keep' ? changed : rewind(changed, winding)
    return restore?.(wound) ?? wound
  }
  return finish(shorten(model, options, finish, isSpare, warn))
}

export function checkConvertOptions(given: ConvertOptions): ConvertOptions & { to: FormatName } {
  const options = parseOptions<ConvertOptions>(CONVERT_OPTIONS, given)
  const { to, maxLength, tolerance, zoom, digits, winding } = options
  const refuse = (message: string): never => {
    throw new ZetlandError('bad-option', message)
  }
  if (!to) return refuse('to is missing; expected the format to write, such as to=geojson.')
  if ([maxLength, tolerance, zoom].filter((value) => value !== undefined).length > 1)
    refuse('Give only one of maxLength, tolerance and zoom.')
  if ((options.binary || options.byteOrder) && !to.endsWith('wkb'))
    refuse(`binary and byteOrder are for wkb and ewkb, not ${to}.`)
  if (digits !== undefined && digits !== (polylinePrecision(to) ?? digits)) {
    refuse(
      `${to} has ${polylinePrecision(to)} digits. For another precision, use a format from polyline0 to polyline10.`,
    )
  }
  if (to === 'esri' && winding === 'ccw')
    refuse('Esri JSON knows a shell by its running clockwise, so winding cannot be ccw.')
  return { ...options, to }
}

function shorten(
  model: Model,
  options: ConvertOptions & { to: FormatName },
  finish: Restore,
  isSpare: boolean,
  warn: Warn,
): Model {
  const { to, maxLength, tolerance, zoom, antimeridian } = options
  const digits = polylinePrecision(to) ?? options.digits ?? (to === 'flexpolyline' ? FLEX_PRECISION : undefined)
  const output = { digits, isDecimal: !to.includes('polyline'), antimeridian, isSpare }
  const simplified = (detail: Detail): Model =>
    simplifyModel(toLngLat(model, 'Simplifying', warn), detail, output, warn)
  if (tolerance !== undefined) return simplified({ tolerance })
  if (zoom !== undefined) return simplified({ zoom })

  // A polyline's length depends on which way it runs, and a feature's on its lists of times.
  const writtenLength = (candidate: Model): number =>
    lengthOf(writerFor(to).write(finish(candidate), options, () => undefined))
  const wholeLength = maxLength === undefined ? 0 : writtenLength(model)
  if (maxLength === undefined || wholeLength <= maxLength) {
    checkRounding(model, output, warn)
    return model
  }
  // A ring's brackets and separator cost about as much as one more point of plain numbers, or one character of polyline.
  const plainCost = wholeLength / (model.xy.length / 2 + model.ringOffsets.length)
  const costs = !output.isDecimal
    ? { pointCost: { escaped: '' }, ringCost: 1 }
    : { pointCost: plainCost, ringCost: plainCost }
  return simplified({ maxLength, ...costs, lengthOf: writtenLength })
}
