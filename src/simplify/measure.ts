// How faithful a map is: what of the source shows in it, and how far from its place.
import { IntList } from '../geometry/int-list.ts'
import { METRES_PER_DEGREE } from '../geometry/mercator.ts'
import { POINT } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import type { Comparison } from '../kernel/source.ts'
import type { Simplified } from './finish.ts'
import type { Source } from './source.ts'
import { ROLE } from './topology/paths.ts'

const SAMPLES = { least: 160, most: 500 }

export interface MapError {
  /** The distance between the drawn and the true outlines, both ways, averaged along them. */
  meanPixels: number
  /** The largest such distance, or that from a marker left out to the nearest one drawn. */
  maxPixels: number
  /** The largest on the ground, which may be somewhere else. */
  maxMetres: number
}

/** How many of the source's rings and lines show, and how many of the borders between merged neighbours do not. */
export function countDrawn(
  { arcs }: Source,
  { paths, ringPaths }: Simplified,
  shows: (part: number) => boolean,
): { rings: number; lostBorders: number } {
  const isDrawn = paths.isHidden.slice()
  for (const path of ringPaths)
    if (!paths.underlays.has(path) && shows(paths.partOf(path)))
      for (const ref of paths.refsOf(path)) isDrawn[ref >> 1] = 1
  let [rings, lostBorders] = [0, 0]
  for (let ring = 0; ring < arcs.refOffsets.length - 1; ring++) {
    let at = arcs.refOffsets[ring]
    while (at < arcs.refOffsets[ring + 1] && !isDrawn[arcs.refs[at] >> 1]) at++
    if (at < arcs.refOffsets[ring + 1]) rings++
  }
  for (let path = 0; path < paths.count; path++) {
    if (paths.roleOf(path) !== ROLE.trail) continue
    for (const ref of paths.refsOf(path)) {
      lostBorders += 1 - isDrawn[ref >> 1]
      isDrawn[ref >> 1] = 1
    }
  }
  return { rings, lostBorders }
}

/** `markers` are the places of those drawn. Only the outlines of parts that `shows` count, and only within `view`. */
export function measureError(
  source: Source,
  simplified: Simplified,
  markers: number[],
  shows: (part: number) => boolean,
  view: Bounds,
): MapError {
  const { shapes, arcs } = source
  const { paths, ringPaths, ringOffsets } = simplified
  const [sourceOutlines, sourceMarkers, outlines, drawnMarkers] = [0, 1, 2, 3].map(() => new IntList())
  const addRun = (runs: IntList, first: number, last: number, joinsAt: number): void => {
    if (runs.length > 0 && runs.values[runs.length - 1] === joinsAt) runs.length--
    else runs.push(first)
    runs.push(last)
  }
  for (let part = 0; part < shapes.partKinds.length; part++) {
    for (let ring = shapes.partOffsets[part]; ring < shapes.partOffsets[part + 1]; ring++) {
      let point = source.firstPointOf(ring)
      if (shapes.partKinds[part] === POINT) addRun(sourceMarkers, point, point, point - 1)
      for (let at = arcs.refOffsets[ring]; at < arcs.refOffsets[ring + 1] && shows(part); at++) {
        const arc = arcs.refs[at] >> 1
        const last = point + arcs.points[arc * 2 + 1] - arcs.points[arc * 2]
        if (!paths.isHidden[arc]) addRun(sourceOutlines, point, last, point)
        point = last
      }
    }
  }
  const isOutline = (path: number): boolean => !paths.underlays.has(path) && shows(paths.partOf(path))
  const hasOutline = ringPaths.some(isOutline)
  for (const [ring, path] of ringPaths.entries()) {
    if (isOutline(path) || !hasOutline) addRun(outlines, ringOffsets[ring], ringOffsets[ring + 1] - 1, -1)
  }
  const xy = new Float64Array(simplified.xy.length + markers.length)
  xy.set(simplified.xy)
  xy.set(markers, simplified.xy.length)
  for (let point = simplified.xy.length / 2; point < xy.length / 2; point++) addRun(drawnMarkers, point, point, -1)

  // With no outline or no marker drawn, the nearest thing that is drawn has to stand in.
  const comparison = (runs: IntList, own: IntList, other: IntList): Comparison => ({
    sourceRuns: runs.view(),
    drawnRuns: (own.length > 0 ? own : other).view(),
    areMarkers: own === drawnMarkers || own.length === 0,
  })
  const comparisons = [
    comparison(sourceOutlines, outlines, drawnMarkers),
    comparison(sourceMarkers, drawnMarkers, outlines),
  ].filter(({ sourceRuns, drawnRuns }) => sourceRuns.length > 0 && drawnRuns.length > 0)
  const samples = Math.min(SAMPLES.most, SAMPLES.least + (xy.length >> 3))
  const { means, max, maxOnGround } = source.measure(xy, comparisons, view, samples)
  const brief = (value: number): number => Number(value.toPrecision(3))
  return { meanPixels: brief(means[0] ?? 0), maxPixels: brief(max), maxMetres: brief(maxOnGround * METRES_PER_DEGREE) }
}
