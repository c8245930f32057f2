// From rings and lines to the paths that a static map can hold, none of which has holes.
import { signedArea } from '../geometry/planar.ts'
import { reversePoints } from '../geometry/winding.ts'
import type { DrawnPath, Paint } from './sketch.ts'

/** Cutting a hole out means paying for its whole shell twice. One smaller than this, in square pixels, is not worth it. */
export const MIN_CUT_AREA = 80
const SHELL_SAMPLES = 256
const HOLE_SAMPLES = 8

export interface Contour {
  xy: Float64Array
  /** A coarser copy to paint with. */
  underlay?: Float64Array
}

/** A line, or a shell with its holes. */
export interface Figure extends Contour {
  style: number
  isRing: boolean
  holes: (Contour & { isCut: boolean })[]
}

export function drawFigures(figures: Figure[], paints: Paint[]): DrawnPath[] {
  return figures.flatMap((figure) => {
    const { style, xy, holes } = figure
    const { isStroked } = paints[style]
    const isFilled = figure.isRing && paints[style].isFilled
    const strokes = (isStroked ? [figure, ...holes] : []).map((each) => ({
      xy: each.xy,
      style,
      isStroked,
      isFilled: false,
    }))
    if (!isFilled) return strokes
    const cuts = holes.filter((hole) => hole.isCut).map((hole) => hole.underlay ?? hole.xy)
    if (cuts.length === 0 && !figure.underlay) return [{ xy, style, isStroked, isFilled }, ...strokes.slice(1)]
    return [{ xy: keyhole(figure.underlay ?? xy, cuts), style, isStroked: false, isFilled }, ...strokes]
  })
}

/** One ring that visits each hole by a cut of no width and goes round it the other way. Both fill rules agree on it. */
function keyhole(shell: Float64Array, holes: Float64Array[]): Float64Array {
  const isCounterClockwise = signedArea(shell) > 0
  const visits = holes.map((hole) => {
    const xy = signedArea(hole) > 0 === isCounterClockwise ? reversePoints(hole.slice()) : hole
    return { xy, ...shortestCut(shell, xy) }
  })
  const ring = new Float64Array(holes.reduce((length, hole) => length + hole.length + 2, shell.length))
  let length = 0
  const append = (points: Float64Array): void => {
    ring.set(points, length)
    length += points.length
  }
  let from = 0
  for (const { xy, onShell, onHole } of visits.sort((a, b) => a.onShell - b.onShell)) {
    append(shell.subarray(from, onShell + 2))
    append(xy.subarray(onHole, xy.length - 2))
    append(xy.subarray(0, onHole + 2))
    from = onShell
  }
  append(shell.subarray(from))
  return ring
}

/** Offsets into the two arrays. */
function shortestCut(shell: Float64Array, hole: Float64Array): { onShell: number; onHole: number } {
  const [shellStride, holeStride] = [shell.length / SHELL_SAMPLES, hole.length / HOLE_SAMPLES].map(
    (n) => 2 * Math.ceil(n / 2),
  )
  let best = { onShell: 0, onHole: 0, distance: Infinity }
  for (let onHole = 0; onHole < hole.length - 2; onHole += holeStride) {
    for (let onShell = 0; onShell < shell.length - 2; onShell += shellStride) {
      const distance = (shell[onShell] - hole[onHole]) ** 2 + (shell[onShell + 1] - hole[onHole + 1]) ** 2
      if (distance < best.distance) best = { onShell, onHole, distance }
    }
  }
  return best
}
