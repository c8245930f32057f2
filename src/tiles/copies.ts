// An archive has a feature's properties in every tile that its outline meets, so long ones limit how deep it can go.
import { mercatorY } from '../geometry/mercator.ts'
import { type Feature, pointsOf, ringsOf, type Shapes } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'

/** Lighter features are limited by the count of tiles. */
const HEAVY_BYTES = 4000
const MAX_COPIED_BYTES = 200_000_000

/** The last zoom, up to `deepest`, at which those copies come to no more than 200 MB. */
export function lastZoomForCopies(
  shapes: Shapes,
  features: Feature[],
  mostBytes: Float32Array,
  deepest: number,
): number {
  const copied = new Float64Array(deepest + 1)
  for (const [index, { geometry }] of features.entries()) {
    if (!geometry || mostBytes[index] < HEAVY_BYTES) continue
    const { xy } = shapes
    const rings = ringsOf(shapes, geometry.firstPart, geometry.endPart)
    let length = 0
    for (const [start, end] of rings) {
      for (let at = start * 2 + 2; at < end * 2; at += 2) {
        length += Math.abs(xy[at] - xy[at - 2]) + Math.abs(mercatorY(xy[at + 1]) - mercatorY(xy[at - 1]))
      }
    }
    const [start, end] = pointsOf(shapes, geometry.firstPart, geometry.endPart)
    const [west, south, east, north] = boundsOf(xy.subarray(start * 2, end * 2))
    for (let zoom = 0; zoom <= deepest; zoom++) {
      const perDegree = 2 ** zoom / 360
      const inBox = ((east - west) * perDegree + 1) * ((mercatorY(north) - mercatorY(south)) * perDegree + 1)
      copied[zoom] += (Math.min(inBox, rings.length + length * perDegree) - 1) * mostBytes[index]
    }
  }
  return Math.max(
    0,
    copied.findLastIndex((bytes) => bytes <= MAX_COPIED_BYTES),
  )
}
