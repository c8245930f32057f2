import { ZetlandError } from '../errors.ts'
import type { ModelBuilder } from '../geometry/builder.ts'
import { IntList } from '../geometry/int-list.ts'
import {
  type Geometry,
  leavesOf,
  type Model,
  POLYGON,
  pointsOf,
  ringsOf,
  type Span,
  type Warn,
} from '../geometry/model.ts'
import { encodeRings } from '../kernel/polyline.ts'
import { LIMITS } from '../limits.ts'
import { bareGeometry, runsEndingAt } from './bare-points.ts'
import { polylinePrecision, type Reader, USUAL_PRECISION, type Writer } from './format.ts'
import { decodePolylines } from './polyline-codec.ts'
import { decodeText } from './text/encoding.ts'

export const readPolyline: Reader = (bytes, builder, { from, as = 'line' }) => {
  const text = decodeLines(bytes, builder)
  const add = (lines: string): Iterable<Span> => addLines(builder, lines, polylinePrecision(from) ?? USUAL_PRECISION)
  let runs: Iterable<Span>
  try {
    runs = add(text)
  } catch (error) {
    runs = goodLinesOf(text, add, builder, error)
  }
  builder.addFeature({ geometry: bareGeometry(builder, runs, as) })
}

/** A polyline is ASCII. One other character, which is a fault, doubles the memory that the whole text takes. */
export function decodeLines(bytes: Uint8Array, { limits, warn }: ModelBuilder): string {
  const isSuspect = bytes.length > LIMITS.textLength && bytes.some((byte) => byte > 0x7f)
  if (isSuspect) limits.checkText(bytes.length, 'polylines that are not plain ASCII')
  return decodeText(bytes, warn)
}

/**
 * For text that failed as a whole. Nearly any text has a line that decodes, and a wrong precision spoils only some
 * lines, so the failure stands unless most lines are good and the others are merely damaged.
 */
function goodLinesOf(
  text: string,
  add: (line: string) => void,
  builder: ModelBuilder,
  failure: unknown,
): Iterable<Span> {
  const isDamage = (error: unknown): error is ZetlandError =>
    error instanceof ZetlandError && error.code === 'syntax-error' && !error.message.includes('backslashes')
  if (!isDamage(failure) || !/[\r\n]/.test(text.trim())) throw failure
  const first = builder.points.count
  const ends = new IntList()
  let [line, bad] = [0, 0]
  for (const [, content] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    line++
    try {
      if (!content.trim()) continue
      add(content)
      ends.push(builder.points.count - first)
      builder.limits.checkPoints(ends.length, 'lines')
    } catch (error) {
      if (!isDamage(error)) throw error
      builder.skip(`line ${line}`, error)
      bad++
    }
  }
  if (ends.length <= bad) throw failure
  return runsEndingAt(ends.view(), first)
}

/** Decodes into the builder's pool, and gives each line's span. */
export function addPolylines(builder: ModelBuilder, text: string, precision: number): Span[] {
  return [...addLines(builder, text, precision)]
}

function addLines(builder: ModelBuilder, text: string, precision: number): Iterable<Span> {
  const { xy, ringEnds } = decodePolylines(text, precision, builder)
  return runsEndingAt(ringEnds, builder.points.addAll(xy))
}

export function polylineWriter(precision: number): Writer {
  return {
    contentType: 'text/plain; charset=utf-8',
    needsLngLat: true,
    holds: [],
    write: (model, _options, warn) => [encodeRings(model.xy, lineEnds(model, warn), precision) as string],
  }
}

/** The points of each line of a polyline file: a ring, a line, a point or a multipoint. */
export function polylineSpans(model: Model, geometry: Geometry | null): Span[] {
  return leavesOf(geometry)
    .flatMap(({ type, firstPart, endPart }) =>
      type === 'MultiPoint' ? [pointsOf(model, firstPart, endPart)] : ringsOf(model, firstPart, endPart),
    )
    .filter(([start, end]) => end > start)
}

export function lineEnds(model: Model, warn: Warn): number[] {
  const { partKinds, partOffsets } = model
  if (partKinds.some((kind, part) => kind === POLYGON && partOffsets[part + 1] - partOffsets[part] > 1)) {
    warn('Polylines do not say which rings are holes. to=geojson-polyline keeps that.')
  }
  return model.features.flatMap(({ geometry }) => polylineSpans(model, geometry).map(([, end]) => end))
}
