// Keeps the points that a tolerance needs, or simply every nth.
import { Chains, EDITED, KEPT } from '../chains'
import { inputOf, Source } from '../source/source'
import { deviationOf, splitPoint } from './farthest'

/** A tolerance below zero keeps every point. */
export function keepWithin(chains: Chains, tolerance: f64): void {
  const xs = chains.xs
  const ys = chains.ys
  for (let chain = 0; chain < chains.count; chain++) {
    const first = chains.offsets[chain]
    const last = chains.last(chain)
    for (let point = first; tolerance < 0 && point < last; point++) chains.mark(point, KEPT)
    for (let splits = 1; splits < <i32>chains.minSegments[chain]; splits++) splitWorstSpan(chains, first, last)
    for (let from = first, to = 0; tolerance >= 0 && from < last; from = to) {
      to = chains.nextKept(from)
      refine(chains, from, to, xs[from], ys[from], xs[to], ys[to], tolerance, false, 0)
    }
  }
}

function splitWorstSpan(chains: Chains, first: i32, last: i32): void {
  let worst: f64 = -1
  let split = first
  for (let from = first, to = 0; from < last; from = to) {
    to = chains.nextKept(from)
    const deviation = deviationOf(chains, from, to, chains.xs[from], chains.ys[from], chains.xs[to], chains.ys[to])
    if (to - from < 2 || deviation <= worst) continue
    worst = deviation
    split = chains.farthest
  }
  chains.mark(split, KEPT)
}

/** Splits a span, drawn from one place to another, until it is within `limit`. With `asRounded`, rounding counts. */
export function refine(
  chains: Chains,
  from: i32,
  to: i32,
  ax: i32,
  ay: i32,
  bx: i32,
  by: i32,
  limit: f64,
  asRounded: bool,
  depth: i32,
): void {
  if (deviationOf(chains, from, to, ax, ay, bx, by) <= limit) return
  const point = splitPoint(chains, from, to, depth)
  const plane = chains.plane
  const x = asRounded ? plane.round(chains.xs[point]) : chains.xs[point]
  const y = asRounded ? plane.yOf(plane.round(chains.lats[point])) : chains.ys[point]
  chains.mark(point, KEPT | EDITED)
  refine(chains, from, point, ax, ay, x, y, limit, asRounded, depth + 1)
  refine(chains, point, to, x, y, bx, by, limit, asRounded, depth + 1)
}

/** For a chain that is one whole ring, from source point `start`. Counts in the input, repeats included. */
export function keepEvery(chains: Chains, chain: i32, source: Source, start: i32, step: i32): void {
  const first = chains.offsets[chain]
  const origin = inputOf(source, start)
  for (let point = first + 1; point < chains.last(chain); point++) {
    const before = inputOf(source, start + point - first) - origin - 1
    const latest = inputOf(source, start + point - first + 1) - origin - 1
    chains.states[point] = before / step < latest / step ? KEPT : 0
  }
}
