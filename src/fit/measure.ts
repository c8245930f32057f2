import { IntList } from '../geometry/int-list.ts'
import { latitudeAt, METRES_PER_DEGREE, mercatorY, RADIANS } from '../geometry/mercator.ts'
import { POINT } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import type { Distances, Source } from '../kernel/source.ts'
import type { Picture } from './picture.ts'
import { cellOf, ringKindsOf } from './plane.ts'
import type { Sketch } from './sketch.ts'

const SAMPLES = { least: 200, most: 700 }

export interface PictureError {
  /** The distance between the drawn and the true outlines, both ways, averaged along them. */
  meanPixels: number
  /** The largest such distance, or that from a marker left out to the nearest one drawn. */
  maxPixels: number
  maxMetres: number
}

/** Measures the picture as it will be written: on the provider's grid, `precision` decimal places. */
export function measurePicture(
  sketch: Sketch,
  source: Source,
  picture: Picture,
  precision: number,
  within: Bounds,
): PictureError {
  const outlineRuns = new IntList()
  const markerRuns = new IntList()
  for (const [ring, kind] of ringKindsOf(sketch).entries()) {
    const [first, last] = [source.ringOffset(ring), source.ringOffset(ring + 1) - 1]
    const runs = kind === POINT ? markerRuns : outlineRuns
    if (last < first) continue
    if (kind === POINT && runs.length > 0 && runs.values[runs.length - 1] === first - 1) runs.length--
    else runs.push(first)
    runs.push(last)
  }

  const factor = 10 ** precision
  const onGrid = (xy: Float64Array): Float64Array => {
    const rounded = new Float64Array(xy.length)
    for (let at = 0; at < xy.length; at++) rounded[at] = cellOf(xy[at], factor) / factor
    return rounded
  }
  const outlines = picture.figures.flatMap((figure) => [figure, ...figure.holes].map(({ xy }) => onGrid(xy)))
  const markers = picture.markers.length > 0 ? [Float64Array.from(picture.markers.flatMap(({ x, y }) => [x, y]))] : []
  const points = outlines.reduce((sum, xy) => sum + xy.length / 2, 0)
  const samples = Math.min(SAMPLES.most, SAMPLES.least + (points >> 2))
  const measure = (runs: Int32Array, drawn: Float64Array[], arePoints: boolean): Distances[] =>
    runs.length > 0 ? [source.measure(runs, drawn, arePoints, within, samples)] : []
  // With no outline or no marker drawn, the nearest thing that is drawn has to stand in.
  const results = [
    ...measure(
      picture.visibleRuns ?? outlineRuns.view(),
      outlines.length > 0 ? outlines : markers,
      outlines.length === 0,
    ),
    ...measure(markerRuns.view(), markers.length > 0 ? markers : outlines, true),
  ]
  const worst = results.reduce((a, b) => (b.max > a.max ? b : a), { mean: 0, max: 0, maxHeight: 0 })
  const { box, perDegree } = source.plane
  const latitude = latitudeAt(mercatorY(box[1]) + worst.maxHeight / perDegree)
  const brief = (value: number): number => Number(value.toPrecision(3))
  return {
    meanPixels: brief(results[0]?.mean ?? 0),
    maxPixels: brief(worst.max),
    maxMetres: brief((worst.max / perDegree) * METRES_PER_DEGREE * Math.cos(latitude * RADIANS)),
  }
}
