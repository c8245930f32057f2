// From rings and lines to the paths that a static map can hold, none of which has holes.
import { POLYGON, ringsOf, type Shapes } from '../geometry/model.ts'
import { signedArea } from '../geometry/planar.ts'
import { reversePoints } from '../geometry/winding.ts'
import type { Path } from '../providers/provider.ts'

const SHELL_SAMPLES = 256
const HOLE_SAMPLES = 8

export type Look = Omit<Path, 'xy'>

/** A stroked hole is left unpainted only if it `isCut`. Otherwise it is just outlined. */
export function pathsOf(
  shapes: Shapes,
  lookOf: (part: number) => Look,
  isCut: (hole: Float64Array) => boolean,
): Path[] {
  const paths: Path[] = []
  for (let part = 0; part < shapes.partKinds.length; part++) {
    const { stroke, fill, width } = lookOf(part)
    const rings = ringsOf(shapes, part).map(([start, end]) => shapes.xy.subarray(start * 2, end * 2))
    if (fill && shapes.partKinds[part] === POLYGON) {
      const cuts = rings.slice(1).filter((hole) => !stroke || isCut(hole))
      if (cuts.length > 0) paths.push({ xy: keyhole(rings[0], cuts), fill, width })
      else paths.push({ xy: rings.shift() as Float64Array, stroke, fill, width })
    }
    if (stroke) for (const xy of rings) paths.push({ xy, stroke, width })
  }
  return paths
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
