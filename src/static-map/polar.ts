// A ring round a pole has no inside on a flat map until it is opened at a meridian, and closed along the map's edge.
import { meanLatitude, unrolled } from '../geometry/antimeridian.ts'
import { crossingOf } from '../geometry/clip.ts'
import { MAX_MERCATOR_LATITUDE } from '../geometry/mercator.ts'
import { LINE, POLYGON, ringsOf, type Span } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { reversePoints } from '../geometry/winding.ts'
import { ShapesBuilder } from './shapes-builder.ts'
import type { StyledShapes } from './styled-shapes.ts'

/** The seam is moved by this many degrees at a time until it misses every hole. */
const SEAM_STEP = 5

/** Each polygon whose shell is polar becomes a fill and the lines that stroke it, so that no seam is stroked. */
export function closePolarRings(shapes: StyledShapes, polarRings: Set<number>, centre: number): StyledShapes {
  const { xy, partOffsets, partKinds, partStyles } = shapes
  const styles = [...shapes.styles]
  const builder = new ShapesBuilder(xy.length)
  const addPart = (rings: ArrayLike<number>[], kind: number, style: number): void => {
    for (const ring of rings) builder.addRing(ring)
    builder.endPart(kind, style)
  }
  for (let part = 0; part < partKinds.length; part++) {
    const spans = ringsOf(shapes, part)
    const isPolar = (_: Span, index: number): boolean => polarRings.has(partOffsets[part] + index)
    const pointsOf = ([start, end]: Span): Float64Array => xy.subarray(start * 2, end * 2)
    if (spans.length === 0 || !isPolar(spans[0], 0)) {
      addPart(spans.map(pointsOf), partKinds[part], partStyles[part])
      continue
    }
    const [shell, inner] = spans.filter(isPolar).map(pointsOf)
    const others = spans.filter((span, index) => !isPolar(span, index)).map(pointsOf)
    const west = seamFor(others, centre)
    const pole = Math.sign(meanLatitude(shell) || 1) * MAX_MERCATOR_LATITUDE
    const far = inner ? meanLatitude(inner) : pole
    const edges = [opened(shell, west, far), ...(inner ? [opened(inner, west, meanLatitude(shell))] : [])]
    const back = reversePoints(Float64Array.from(edges[1] ?? [west, pole, west + 360, pole]))
    const holes = others.map((hole) => hole.map((value, at) => (at % 2 ? value : value + turnsInto(hole, west) * 360)))
    const style = styles[partStyles[part]]
    // One with neither stroke nor fill is kept, to be reported as invisible.
    if (style.fill || !style.stroke) {
      const fillStyle = styles.push({ ...style, stroke: undefined, isUnderlay: !!style.stroke }) - 1
      addPart([[...edges[0], ...back, ...edges[0].slice(0, 2)], ...holes], POLYGON, fillStyle)
    }
    for (const line of style.stroke ? [...edges, ...holes] : []) addPart([line], LINE, partStyles[part])
  }
  return builder.finish(styles)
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
