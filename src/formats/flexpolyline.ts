// HERE's flexible polyline: a version, a header with the precisions, then latitude, longitude and perhaps a third value.
import { ZetlandError } from '../errors.ts'
import type { ModelBuilder } from '../geometry/builder.ts'
import { IntList } from '../geometry/int-list.ts'
import type { Model, Span } from '../geometry/model.ts'
import { decodeFlexValues, encodeFlexValues, FLEX_ALPHABET } from '../kernel/flexpolyline.ts'
import { bareGeometry, runsEndingAt } from './bare-points.ts'
import type { Reader, Writer } from './format.ts'
import { decodeLines, lineEnds } from './polyline.ts'
import { unexpected } from './text/error-place.ts'

const VERSION = 'B'
const THIRD = { absent: 0, altitude: 2, elevation: 3 } as const
export const FLEX_PRECISION = 5
const DEFAULT_HEIGHT_PRECISION = 2

export const readFlexPolyline: Reader = (bytes, builder, { as = 'line' }) => {
  const first = builder.points.count
  const ends = new IntList()
  for (const line of decodeLines(bytes, builder).matchAll(/[^\s"']+/g)) {
    const mark = builder.mark()
    try {
      ends.push(addFlexPolyline(builder, line[0], bytes, line.index)[1] - first)
      builder.limits.checkPoints(ends.length, 'lines')
    } catch (error) {
      builder.skip('a line', error)
      builder.rollBack(mark)
    }
  }
  builder.addFeature({ geometry: bareGeometry(builder, runsEndingAt(ends.view(), first), as) })
}

/** `text` lies at `offset` in `source`, for the place of an error. */
export function addFlexPolyline(builder: ModelBuilder, text: string, source: Uint8Array, offset: number): Span {
  const fail = (at: number, expected: string): ZetlandError =>
    unexpected(source, offset + at, 'Flexible polyline', expected)
  if (text[0] !== VERSION) throw fail(0, `"${VERSION}", for version 1,`)
  let header = 0
  let length = 1
  for (let chunk = 32; chunk >= 32; length++) {
    chunk = length < text.length ? FLEX_ALPHABET.indexOf(text[length]) : -1
    if (chunk < 0 || length > 3) throw fail(length, 'a header of one to three letters or digits')
    header |= (chunk & 31) << (5 * (length - 1))
  }
  const third = (header >> 4) & 7
  const precisions = [header & 15, header & 15, ...(third === THIRD.absent ? [] : [(header >> 7) & 15])]
  const isHeight = third === THIRD.altitude || third === THIRD.elevation
  if (third !== THIRD.absent && !isHeight) builder.warn('The third values are not heights, so they became measures.')

  const { points } = builder
  const start = points.count
  const fault = decodeFlexValues(text.slice(length), precisions, (values) => {
    for (let at = 0; at < values.length; at += precisions.length) {
      const extra = third === THIRD.absent ? Number.NaN : values[at + 2]
      points.add(values[at + 1], values[at], isHeight ? extra : Number.NaN, isHeight ? Number.NaN : extra)
    }
  })
  if (fault !== undefined) throw fail(length + fault, 'the rest of a point, in letters, digits, "-" and "_",')
  return [start, points.count]
}

export const flexPolylineWriter: Writer = {
  contentType: 'text/plain; charset=utf-8',
  needsLngLat: true,
  holds: ['z'],
  write(model, { digits }, warn) {
    if (model.z?.some(Number.isNaN)) warn('Points with no height were given 0 where others of their line had one.')
    return lineEnds(model, warn).map((end, line, ends) => {
      const span: Span = [ends[line - 1] ?? 0, end]
      const hasZ = model.z?.subarray(...span).some((height) => !Number.isNaN(height))
      const third = hasZ ? { kind: THIRD.altitude, precision: digits ?? DEFAULT_HEIGHT_PRECISION } : undefined
      return `${encodeFlexPolyline(model, span, digits ?? FLEX_PRECISION, third)}\n`
    })
  },
}

export function encodeFlexPolyline(
  { xy, z }: Pick<Model, 'xy' | 'z'>,
  [start, end]: Span,
  precision: number,
  third?: { kind: number; precision: number },
): string {
  let text = VERSION
  let header = precision | (third ? (third.kind << 4) | (third.precision << 7) : 0)
  for (; header >= 32; header >>= 5) text += FLEX_ALPHABET[(header & 31) | 32]
  const precisions = [precision, precision, ...(third ? [third.precision] : [])]
  const columns = precisions.length
  const valueAt = (index: number): number => {
    const point = start + Math.floor(index / columns)
    return index % columns === 2 ? z?.[point] || 0 : xy[point * 2 + 1 - (index % columns)]
  }
  const values = encodeFlexValues((end - start) * columns, valueAt, precisions)
  if (typeof values === 'string') return text + FLEX_ALPHABET[header] + values
  const message = `${valueAt(values)} is too large for a flexible polyline at this precision. Pass fewer digits.`
  throw new ZetlandError('out-of-range', message)
}
