// Polylines, tables and plain arrays give points without saying what they are, or sometimes which way round.
import { ZetlandError } from '../errors.ts'
import type { ModelBuilder } from '../geometry/builder.ts'
import { type Geometry, LINE, type PartKind, POINT, POLYGON, type Span, typeOf } from '../geometry/model.ts'
import { nestRings } from '../geometry/nesting.ts'
import { boundsOf } from '../geometry/planar.ts'
import type { ReadOptions } from './format.ts'

/** Runs of points as the geometry that `as` asks for. A run too short for that becomes a line or a point. */
export function bareGeometry(
  builder: ModelBuilder,
  runs: Iterable<Span>,
  as: NonNullable<ReadOptions['as']>,
): Geometry {
  const firstPart = builder.partCount
  const wanted = { points: POINT, line: LINE, polygon: POLYGON }[as]
  const members: Geometry[] = []
  for (const kind of [POLYGON, LINE, POINT] as const) {
    const start = builder.partCount
    addRuns(builder, kind, runsOfKind(runs, wanted, kind))
    if (builder.partCount > start) members.push(builder.geometry(typeOf(kind, builder.partCount - start > 1), start))
  }
  if (members.length > 0) return members.length === 1 ? members[0] : builder.collection(members, firstPart)
  builder.endPart(wanted as PartKind)
  return builder.geometry(typeOf(wanted, false), firstPart)
}

/** Runs that lie end to end from `first`. A list of a million spans would weigh twice as much as their points. */
export function runsEndingAt(ends: ArrayLike<number>, first = 0): Iterable<Span> {
  return {
    *[Symbol.iterator]() {
      for (let run = 0; run < ends.length; run++) yield [first + (ends[run - 1] ?? 0), first + ends[run]]
    },
  }
}

function* runsOfKind(runs: Iterable<Span>, wanted: number, kind: PartKind): Generator<Span> {
  for (const run of runs) if (Math.min(wanted, run[1] - run[0] - 1) === kind) yield run
}

function addRuns(builder: ModelBuilder, kind: PartKind, spans: Iterable<Span>): void {
  const { points } = builder
  if (kind === POLYGON) {
    const rings = Array.from(spans, ([start, end]): Span => {
      while (end - start > 4 && points.isSamePlace(start, end - 1) && points.isSamePlace(start, end - 2)) end--
      return [start, end]
    })
    builder.openRings = 'close'
    for (const polygon of nestRings(points.xy, rings)) builder.addPolygon(polygon)
    return
  }
  for (const [start, end] of spans) {
    if (kind === LINE) builder.addPart(LINE, start, end)
    else builder.addPointParts(start, end)
  }
}

/** Puts longitude first in pairs that were read in the order written. */
export function settleAxes({ points }: ModelBuilder, axis: ReadOptions['axis']): void {
  const [west, south, east, north] = boundsOf(points.xy, [0, points.count])
  const firstIsWide = Math.max(-west, east) > 90
  const secondIsWide = Math.max(-south, north) > 90
  if (!axis && firstIsWide === secondIsWide && points.count > 0) {
    throw new ZetlandError(
      'ambiguous-input',
      'The input has two unnamed numbers for each point, and their values do not show which is the latitude. ' +
        'Pass axis=latlng or axis=lnglat.',
    )
  }
  if (axis ? axis === 'latlng' : secondIsWide) points.swapAxes()
}
