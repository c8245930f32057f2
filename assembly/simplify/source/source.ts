// The input's points, as integers and without repeats.
import { loadFour } from '../../lanes'
import { record, Slice, slice } from '../../memory'
import { Plane } from './plane'

/** A column for each ordinate. Without Mercator, `ys` is `lats`. */
@unmanaged
export class Points {
  plane: Plane
  xs: Slice<i32>
  lats: Slice<i32>
  ys: Slice<i32>
  /** Where the latest search of a span found its farthest point. */
  farthest: i32

  reserve(plane: Plane, count: i32): void {
    this.plane = plane
    this.xs = slice<i32>(count)
    this.lats = slice<i32>(count)
    this.ys = plane.isMercator ? slice<i32>(count) : this.lats
  }

  @inline
  isSamePlace(a: i32, b: i32): bool {
    return ((this.xs[a] ^ this.xs[b]) | (this.lats[a] ^ this.lats[b])) === 0
  }
}

@unmanaged
export class Source extends Points {
  count: i32
  ringOffsets: Slice<i32>
  ringCount: i32
  /** Each point's index in the input, if any repeat was dropped. */
  inputs: Slice<i32> | null
}

/** `ringOffsets` is rewritten as repeats are dropped. */
export function createSource(plane: Plane, ringOffsets: Slice<i32>, ringCount: i32): Source {
  const source = record<Source>()
  source.count = ringOffsets[ringCount]
  source.ringOffsets = ringOffsets
  source.ringCount = ringCount
  source.reserve(plane, source.count)
  return source
}

/** The points come in batches, so that the input is never in memory twice. The last batch completes the source. */
export function addPoints(source: Source, xy: usize, first: i32, count: i32): void {
  source.plane.project(xy, count, source.xs, source.lats, source.ys, first)
  if (first + count === source.count) dropRepeats(source)
}

/** A ring that is all one place keeps its ends. */
function dropRepeats(source: Source): void {
  let kept = 0
  for (let ring = 0, point = 0; ring < source.ringCount; ring++) {
    const start = kept
    const end = source.ringOffsets[ring + 1]
    // Until the first repeat, nothing moves.
    while (kept === point && point + 4 < end && !hasRepeat(source, point)) kept = point += 4
    for (; point < end; point++) {
      if (kept > start && source.isSamePlace(point, kept - 1) && (point < end - 1 || kept > start + 1)) {
        if (source.inputs) continue
        const inputs = slice<i32>(source.count)
        for (let earlier = 0; earlier < kept; earlier++) inputs[earlier] = earlier
        source.inputs = inputs
      } else if (kept++ < point) {
        source.xs[kept - 1] = source.xs[point]
        source.lats[kept - 1] = source.lats[point]
        source.ys[kept - 1] = source.ys[point]
        changetype<Slice<i32>>(source.inputs)[kept - 1] = point
      }
    }
    source.ringOffsets[ring + 1] = kept
  }
  source.count = kept
}

/**
 * Whether any of four points is in the same place as the one before it.
 * @inline
 */
function hasRepeat(source: Source, point: i32): bool {
  const isSameX = i32x4.eq(loadFour(source.xs, point - 1), loadFour(source.xs, point))
  return v128.any_true(v128.and(isSameX, i32x4.eq(loadFour(source.lats, point - 1), loadFour(source.lats, point))))
}

export function inputOf(source: Source, point: i32): i32 {
  const inputs = source.inputs
  return inputs ? inputs[point] : point
}

/** Of any points: a source's, or vertices. */
export function longitudeOf(points: Points, point: i32): f64 {
  return (<f64>points.xs[point] / points.plane.step + points.plane.west) / points.plane.factor
}

export function latitudeOf(points: Points, point: i32): f64 {
  return (<f64>points.lats[point] / points.plane.step + points.plane.south) / points.plane.factor
}
