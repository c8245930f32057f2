// A ring round a pole has no inside on a flat map until it is opened at a meridian, and closed along the map's edge.
import { meanLatitude, unrolled } from './antimeridian.ts'
import { crossingOf } from './clip.ts'
import { ringsOf, type Shapes } from './model.ts'
import { boundsOf } from './planar.ts'
import { reversePoints } from './winding.ts'

/** The seam is moved by this many degrees at a time until it misses every hole. */
const SEAM_STEP = 5

/** A polygon laid flat. */
export interface Cap {
  /** The shell, which has the seam for its sides, and then the holes. */
  rings: ArrayLike<number>[]
  /** The polygon's own edges, with no seam. */
  outlines: ArrayLike<number>[]
}

/**
 * The part laid flat, if it has one of `polarRings`. Its seam is opposite `centre`, unless a hole is there.
 * `edge` is the latitude that stands for the north pole.
 */
export function closeCap(
  shapes: Shapes,
  part: number,
  polarRings: Set<number>,
  centre: number,
  edge: number,
): Cap | undefined {
  const rings = ringsOf(shapes, part).map(([start, end]) => shapes.xy.subarray(start * 2, end * 2))
  const isPolar = (_: unknown, index: number): boolean => polarRings.has(shapes.partOffsets[part] + index)
  const polar = rings.filter(isPolar)
  if (polar.length === 0) return undefined
  const [shell] = rings
  const others = rings.filter((ring, index) => index > 0 && !isPolar(ring, index))
  const pole = Math.sign(meanLatitude(polar[0]) || 1) * edge
  const capOf = (west: number, near: number[], far: number[], outlines: ArrayLike<number>[]): Cap => {
    const holes = others.map((hole) => hole.map((value, at) => (at % 2 ? value : value + turnsInto(hole, west) * 360)))
    const closed = [...near, ...reversePoints(Float64Array.from(far)), near[0], near[1]]
    return { rings: [closed, ...holes], outlines: [...outlines, ...holes] }
  }

  if (shell !== polar[0]) {
    // Only a shell as wide as the world can hold such a hole, which leaves a band along its side away from the pole.
    const [west, , east] = boundsOf(shell)
    if (east - west < 360 - SEAM_STEP) return undefined
    const hole = opened(polar[0], west, -pole)
    return capOf(west, sideAwayFrom(pole, shell, west, east), hole, [shell, hole])
  }
  const west = seamFor(others, centre)
  const near = opened(shell, west, polar[1] ? meanLatitude(polar[1]) : pole)
  if (!polar[1]) return capOf(west, near, [west, pole, west + 360, pole], [near])
  const far = opened(polar[1], west, meanLatitude(shell))
  return capOf(west, near, far, [near, far])
}

/** Of the stretches of a ring that run from `west` to `east`, or back, the one that starts farthest from `pole`. */
function sideAwayFrom(pole: number, ring: Float64Array, west: number, east: number): number[] {
  const twice = Float64Array.from([...ring, ...ring])
  const sides: Float64Array[] = []
  for (let at = 0, from = -1; at < twice.length; at += 2) {
    if (twice[at] !== west && twice[at] !== east) continue
    if (from >= 0 && twice[from] !== twice[at]) sides.push(twice.slice(from, at + 2))
    from = at
  }
  const eastward = sides.map((side) => (side[0] === west ? side : reversePoints(side)))
  return [...eastward.reduce((a, b) => (Math.abs(a[1] - pole) >= Math.abs(b[1] - pole) ? a : b))]
}

function turnsInto(ring: Float64Array, west: number): number {
  return Math.ceil((west - boundsOf(ring)[0]) / 360)
}

/** The west edge of the world that the cap is drawn on. */
function seamFor(holes: Float64Array[], centre: number): number {
  for (let shift = 0; shift < 360; shift += SEAM_STEP) {
    const west = centre - 180 + (shift > 180 ? shift - 360 : shift)
    if (holes.every((hole) => boundsOf(hole)[2] + turnsInto(hole, west) * 360 <= west + 360)) return west
  }
  return centre - 180
}

/** The ring as a line from `west` to a whole turn east of it, cut where it crosses that meridian nearest to `latitude`. */
function opened(ring: Float64Array, west: number, latitude: number): number[] {
  const xy = unrolled(ring)
  if (xy[xy.length - 2] < xy[0]) reversePoints(xy)
  let cut = { at: 0, x: 0, y: Infinity }
  for (let at = 2; at < xy.length; at += 2) {
    const [ax, ay, bx, by] = xy.subarray(at - 2, at + 2)
    const x = west + Math.ceil((ax - west) / 360) * 360
    if (x >= bx) continue
    const y = x === ax ? ay : crossingOf(ax, ay, bx, by, 0, x)
    if (Math.abs(y - latitude) < Math.abs(cut.y - latitude)) cut = { at, x, y }
  }
  const line = [west, cut.y]
  for (let at = cut.at; at < xy.length; at += 2) line.push(xy[at] - cut.x + west, xy[at + 1])
  for (let at = 2; at < cut.at; at += 2) line.push(xy[at] - cut.x + west + 360, xy[at + 1])
  line.push(west + 360, cut.y)
  return line
}
