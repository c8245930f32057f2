// How far one set of outlines lies from another. It looks only at the two, and knows nothing of how either was made.
import { nearestInteger } from '../codec/grid'
import { arenaTop, record, release, Slice } from '../memory'
import { Plane } from '../simplify/source/plane'
import { Points } from '../simplify/source/source'
import { BoxTree } from '../spatial/box-tree'
import { RADIANS } from '../spatial/mercator'
import { inverseSquaredLength, lengthOf } from '../spatial/segments'
import { Nearest } from './nearest'

/** Shifts each sample within its stride, so that a regular shape cannot hide between them. */
const GOLDEN: f64 = 0.6180339887498949

@unmanaged
class Survey {
  nearest: Nearest
  /** The corners of what is measured. */
  view: Points
  /** The largest distance on the map, and on the ground. Both are in the plane's integers, as at the equator. */
  worst: f64
  worstOnGround: f64
  /** A distance within this is neither, for a point whose y is between the two limits. */
  harmless: f32
  harmlessFrom: i32
  harmlessTo: i32
}

export function createPoints(plane: Plane, xy: usize, count: i32): Points {
  const points = record<Points>()
  points.reserve(plane, count)
  plane.project(xy, count, points.xs, points.lats, points.ys, 0)
  return points
}

/**
 * From `points` to `targets`, in Mercator. Runs are pairs of first and last points. With `areMarkers`, a run is a row of
 * markers, not an outline. `out` has the largest distance so far in pixels, and in degrees on the ground; both are
 * updated. Gives the mean, from about so many `samples`.
 */
export function measure(
  points: Points,
  runs: Slice<i32>,
  runCount: i32,
  areMarkers: bool,
  targets: Points,
  targetRuns: Slice<i32>,
  targetRunCount: i32,
  view: Points,
  samples: i32,
  out: Slice<f64>,
): f64 {
  const mark = arenaTop()
  const plane = points.plane
  const survey = record<Survey>()
  survey.nearest = record<Nearest>()
  survey.nearest.tree = BoxTree.over(targets.xs, targets.ys, targetRuns, targetRunCount)
  survey.view = view
  survey.worst = out[0] / plane.unit
  survey.worstOnGround = out[1] / plane.degreesPerUnit
  const mean = meanAlong(survey, points, runs, runCount, areMarkers, samples)
  findWorstPoint(survey, points, runs, runCount)
  out[0] = survey.worst * plane.unit
  out[1] = survey.worstOnGround * plane.degreesPerUnit
  release(mark)
  return mean * plane.unit
}

/** Every run is sampled, however short: one lost islet may be most of the error. A marker is a step of length 1. */
function meanAlong(
  survey: Survey,
  points: Points,
  runs: Slice<i32>,
  runCount: i32,
  areMarkers: bool,
  samples: i32,
): f64 {
  const xs = points.xs
  const ys = points.ys
  let total: f64 = 0
  for (let run = 0; run < runCount; run++) total += lengthAlong(points, runs[run * 2], runs[run * 2 + 1], areMarkers)
  let sum: f64 = 0
  let covered: f64 = 0
  for (let run = 0, turns: f64 = 0.5; run < runCount && total > 0; run++) {
    const last = runs[run * 2 + 1]
    const whole = lengthAlong(points, runs[run * 2], last, areMarkers)
    const count = nearestInteger((whole / total) * samples + 0.5)
    const stride = whole / max(1, count)
    let next = stride * turns
    let travelled: f64 = 0
    for (let at = runs[run * 2], taken = 0; at < last + i32(areMarkers); at++) {
      const dx = areMarkers ? 0.0 : <f64>(xs[at + 1] - xs[at])
      const dy = areMarkers ? 0.0 : <f64>(ys[at + 1] - ys[at])
      const length = areMarkers ? 1.0 : lengthOf(dx, dy)
      for (; next < travelled + length && taken < max(1, count); next = (++taken + turns) * stride) {
        const share = (next - travelled) / length
        const distance = probe(survey, xs[at] + dx * share, ys[at] + dy * share, true)
        turns += GOLDEN - floor(turns + GOLDEN)
        if (distance < 0) continue
        sum += distance * stride
        covered += stride
        // The largest distance may lie between two samples.
        for (let step = -3; step <= 3 && distance > survey.harmless * 0.7 && distance < length; step++) {
          const near = share + (step * min(stride / length, 1.0)) / 4
          if (step !== 0 && near > 0 && near < 1) probe(survey, xs[at] + dx * near, ys[at] + dy * near, false)
        }
      }
      travelled += length
    }
  }
  return covered > 0 ? sum / covered : 0
}

function lengthAlong(points: Points, first: i32, last: i32, areMarkers: bool): f64 {
  if (areMarkers) return last - first + 1
  let length: f64 = 0
  for (let at = first; at < last; at++)
    length += lengthOf(points.xs[at + 1] - points.xs[at], points.ys[at + 1] - points.ys[at])
  return length
}

function findWorstPoint(survey: Survey, points: Points, runs: Slice<i32>, runCount: i32): void {
  // Nothing within `slack` of the latest point probed can be worse than the worst so far.
  let knownX = 0
  let knownY = 0
  let slack: f64 = -1
  for (let run = 0; run < runCount; run++) {
    for (let at = runs[run * 2], last = runs[run * 2 + 1]; at <= last; at++) {
      if (abs(<f64>(points.xs[at] - knownX)) + abs(<f64>(points.ys[at] - knownY)) <= slack) continue
      knownX = points.xs[at]
      knownY = points.ys[at]
      const distance = probe(survey, knownX, knownY, false)
      slack = distance < 0 ? -1 : survey.harmless - distance
    }
  }
}

/** The distance to the target, or -1 out of view. Unless it `isExact`, a harmless one may be overstated. */
function probe(survey: Survey, exactX: f64, exactY: f64, isExact: bool): f64 {
  const x = nearestInteger(exactX)
  const y = nearestInteger(exactY)
  const view = survey.view
  if (x < view.xs[0] || x > view.xs[1] || y < view.ys[0] || y > view.ys[1]) return -1
  if (y < survey.harmlessFrom || y >= survey.harmlessTo) updateHarmless(survey, y)
  const distance = survey.nearest.distanceFrom(x, y, isExact ? 0 : survey.harmless)
  if (distance <= survey.harmless) return distance
  survey.worst = max(survey.worst, distance)
  survey.worstOnGround = max(survey.worstOnGround, groundDistance(survey.nearest, view.plane, x, y))
  updateHarmless(survey, y)
  return distance
}

/** For a band a degree high, by Mercator's scale as near the equator as the nearest point could be on average. */
function updateHarmless(survey: Survey, y: i32): void {
  const plane = survey.view.plane
  const band = <i32>min(0.5 / plane.degreesPerUnit, 1e9)
  const nearestToEquator = max(
    0.0,
    abs(radiansAt(plane, y)) - (survey.worst / 2 + band) * plane.degreesPerUnit * RADIANS,
  )
  survey.harmless = <f32>min(survey.worst, survey.worstOnGround * coshOf(nearestToEquator))
  survey.harmlessFrom = y - band
  survey.harmlessTo = y + band
}

/** Along a great circle, to the nearest point of the leaf that was just found. */
function groundDistance(nearest: Nearest, plane: Plane, x: i32, y: i32): f64 {
  const tree = nearest.tree
  const last = tree.lastPoint(nearest.leaf)
  let least = Infinity
  for (let at = tree.firstPoint(nearest.leaf), end = max(last, at + 1); at < end; at++) {
    const dx = <f64>(tree.xs[min(at + 1, last)] - tree.xs[at])
    const dy = <f64>(tree.ys[min(at + 1, last)] - tree.ys[at])
    const share = max(0.0, min(1.0, (dx * (x - tree.xs[at]) + dy * (y - tree.ys[at])) * inverseSquaredLength(dx, dy)))
    const from = radiansAt(plane, y)
    const to = radiansAt(plane, tree.ys[at] + dy * share)
    // The haversine formula, in terms of Mercator's y.
    const across = Math.sin(((tree.xs[at] + dx * share - x) * plane.degreesPerUnit * RADIANS) / 2)
    const growth = Math.exp((to - from) / 2)
    const along = (growth - 1 / growth) / 2
    least = min(least, (across * across + along * along) / (coshOf(from) * coshOf(to)))
  }
  return (2 * Math.asin(sqrt(min(1.0, least)))) / RADIANS / plane.degreesPerUnit
}

function radiansAt(plane: Plane, y: f64): f64 {
  return (plane.southY + y * plane.degreesPerUnit) * RADIANS
}

function coshOf(value: f64): f64 {
  const growth = Math.exp(value)
  return (growth + 1 / growth) / 2
}
