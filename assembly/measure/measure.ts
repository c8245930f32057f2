// How far one set of outlines lies from another. It looks only at the two, and knows nothing of how either was made.

import { nearestInteger } from '../codec/grid'
import { dot, loadFour } from '../lanes'
import { asin, exp, sin } from '../math'
import { arenaTop, record, release, Slice, slice } from '../memory'
import { Plane } from '../simplify/source/plane'
import { Points } from '../simplify/source/source'
import { BoxTree } from '../spatial/box-tree'
import { RADIANS } from '../spatial/mercator'
import { inverseSquaredLength, lengthOf } from '../spatial/segments'
import { Nearest } from './nearest'

/** Shifts each sample within its stride, so that a regular shape cannot hide between them. */
const GOLDEN: f64 = 0.6180339887498949

/** Runs too short for a sample of their own are sampled this much more densely: a lost islet may be most of the error. */
const SHORT_RUN_RATE = 8

const BAND_DEGREES: f64 = 3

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
  /** Of distance times length, and of length. */
  sum: f64
  covered: f64
  /** Where in its stride the next sample falls. */
  phase: f64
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
  survey.nearest.segment = survey.nearest.tree.firstPoint(0)
  survey.view = view
  survey.phase = 0.5
  survey.worst = out[0] / plane.unit
  survey.worstOnGround = out[1] / plane.degreesPerUnit
  const mean = meanAlong(survey, points, runs, runCount, areMarkers, samples)
  findWorstPoint(survey, points, runs, runCount)
  out[0] = survey.worst * plane.unit
  out[1] = survey.worstOnGround * plane.degreesPerUnit
  release(mark)
  return mean * plane.unit
}

/** A marker counts as a step of length 1. */
function meanAlong(
  survey: Survey,
  points: Points,
  runs: Slice<i32>,
  runCount: i32,
  areMarkers: bool,
  samples: i32,
): f64 {
  const lengths = slice<f32>(runCount)
  let total: f64 = 0
  for (let run = 0; run < runCount; run++) {
    lengths[run] = areMarkers ? <f32>(runs[run * 2 + 1] - runs[run * 2] + 1) : 0
    for (let at = runs[run * 2]; !areMarkers && at < runs[run * 2 + 1]; at += 4)
      lengths[run] += lengthOfFour(points, at, runs[run * 2 + 1])
    total += lengths[run]
  }
  for (let run = 0, unsampled: f64 = 0; run < runCount && total > 0; run++) {
    const first = runs[run * 2]
    const count = nearestInteger((lengths[run] / total) * samples)
    if (count > 0) sampleAlong(survey, points, first, runs[run * 2 + 1], areMarkers, <f64>lengths[run] / count)
    else unsampled += lengths[run]
    if (count > 0 || unsampled * samples * SHORT_RUN_RATE < total) continue
    addSample(survey, probe(survey, points.xs[first], points.ys[first], true), unsampled)
    unsampled = 0
  }
  return survey.covered > 0 ? survey.sum / survey.covered : 0
}

function sampleAlong(survey: Survey, points: Points, first: i32, last: i32, areMarkers: bool, stride: f64): void {
  const xs = points.xs
  const ys = points.ys
  let next = stride * survey.phase
  for (let at = first, taken = 0, travelled: f64 = 0; at < last + i32(areMarkers); at++) {
    const ahead = areMarkers || (at - first) & 3 ? Infinity : <f64>lengthOfFour(points, at, last)
    if (travelled + ahead <= next) {
      travelled += ahead
      at += 3
      continue
    }
    const dx = areMarkers ? 0.0 : <f64>(xs[at + 1] - xs[at])
    const dy = areMarkers ? 0.0 : <f64>(ys[at + 1] - ys[at])
    const length = areMarkers ? 1.0 : lengthOf(dx, dy)
    for (; next < travelled + length; next = (++taken + survey.phase) * stride) {
      const share = (next - travelled) / length
      const distance = probe(survey, xs[at] + dx * share, ys[at] + dy * share, true)
      addSample(survey, distance, stride)
      survey.phase += GOLDEN - floor(survey.phase + GOLDEN)
      // The largest distance may lie between two samples.
      for (let step = -3; step <= 3 && distance > survey.harmless * 0.7 && distance < length; step++) {
        const near = share + (step * min(stride / length, 1.0)) / 4
        if (step !== 0 && near > 0 && near < 1) probe(survey, xs[at] + dx * near, ys[at] + dy * near, false)
      }
    }
    travelled += length
  }
}

/** @inline */
function addSample(survey: Survey, distance: f64, length: f64): void {
  survey.sum += distance < 0 ? 0 : distance * length
  survey.covered += distance < 0 ? 0 : length
}

/**
 * Of the next four segments, or as many as there are.
 * @inline
 */
function lengthOfFour(points: Points, at: i32, last: i32): f32 {
  const dx = f32x4.convert_i32x4_s(i32x4.sub(loadFour(points.xs, at + 1), loadFour(points.xs, at)))
  const dy = f32x4.convert_i32x4_s(i32x4.sub(loadFour(points.ys, at + 1), loadFour(points.ys, at)))
  const four = v128.and(f32x4.sqrt(dot(dx, dy, dx, dy)), i32x4.gt_s(i32x4.splat(last - at), i32x4(0, 1, 2, 3)))
  const pairs = f32x4.add(four, v128.shuffle<f32>(four, four, 2, 3, 0, 1))
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1)
}

function findWorstPoint(survey: Survey, points: Points, runs: Slice<i32>, runCount: i32): void {
  for (let run = 0; run < runCount; run++) {
    for (let at = runs[run * 2], last = runs[run * 2 + 1]; at <= last; at++) {
      at = survey.nearest.firstBeyond(points, at, last, survey.harmless, survey.harmlessFrom, survey.harmlessTo)
      if (at <= last) probe(survey, points.xs[at], points.ys[at], false)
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

/** For a band of the map, by Mercator's scale as near the equator as the way to the nearest point could be on average. */
function updateHarmless(survey: Survey, y: i32): void {
  const plane = survey.view.plane
  const band = <i32>min(BAND_DEGREES / plane.degreesPerUnit, 1e9)
  const nearestToEquator = max(
    0.0,
    abs(radiansAt(plane, y)) - (survey.worst / 2 + band) * plane.degreesPerUnit * RADIANS,
  )
  survey.harmless = <f32>min(survey.worst, survey.worstOnGround * coshOf(nearestToEquator))
  survey.harmlessFrom = y - band
  survey.harmlessTo = y + band
}

/** Along a great circle, to the segment that was just found. */
function groundDistance(nearest: Nearest, plane: Plane, x: i32, y: i32): f64 {
  const tree = nearest.tree
  const at = nearest.segment
  const next = min(at + 1, tree.lastPoint(nearest.leaf))
  const dx = <f64>(tree.xs[next] - tree.xs[at])
  const dy = <f64>(tree.ys[next] - tree.ys[at])
  const share = max(0.0, min(1.0, (dx * (x - tree.xs[at]) + dy * (y - tree.ys[at])) * inverseSquaredLength(dx, dy)))
  const from = radiansAt(plane, y)
  const to = radiansAt(plane, tree.ys[at] + dy * share)
  // The haversine formula, in terms of Mercator's y.
  const across = sin(((tree.xs[at] + dx * share - x) * plane.degreesPerUnit * RADIANS) / 2)
  const growth = exp((to - from) / 2)
  const along = (growth - 1 / growth) / 2
  const haversine = (across * across + along * along) / (coshOf(from) * coshOf(to))
  return (2 * asin(sqrt(min(1.0, haversine)))) / RADIANS / plane.degreesPerUnit
}

function radiansAt(plane: Plane, y: f64): f64 {
  return (plane.southY + y * plane.degreesPerUnit) * RADIANS
}

function coshOf(value: f64): f64 {
  const growth = exp(value)
  return (growth + 1 / growth) / 2
}
