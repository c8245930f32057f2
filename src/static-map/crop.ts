// Cuts shapes down to a fixed view, so that nothing is spent on what the image will not show.
import { clipPath } from '../geometry/clip.ts'
import { latitudeAt, MAX_MERCATOR_LATITUDE, mercatorY } from '../geometry/mercator.ts'
import { POLYGON, ringsOf } from '../geometry/model.ts'
import { type Bounds, boundsOf, signedArea } from '../geometry/planar.ts'
import type { StyledShapes } from '../map/shapes.ts'
import { ShapesBuilder } from '../map/shapes-builder.ts'

export function widen([west, south, east, north]: Bounds, degrees: number): Bounds {
  const [low, high] = [mercatorY(south) - degrees, mercatorY(north) + degrees].map(latitudeAt)
  // Whatever was moved to the map's edge is in a view that reaches it.
  return [
    west - degrees,
    low > -MAX_MERCATOR_LATITUDE ? low : -90,
    east + degrees,
    high < MAX_MERCATOR_LATITUDE ? high : 90,
  ]
}

/** A path that leaves the box goes on along its edge, so the box must be larger than the view. */
export function crop(shapes: StyledShapes, box: Bounds): StyledShapes {
  if (encloses(box, shapes.bounds)) return shapes
  const builder = new ShapesBuilder(shapes.xy.length)
  let start = 0
  const isOnSameEdge = (value: number, axis: number): boolean => {
    const at = builder.count * 2 + axis
    return (
      (value === box[axis] || value === box[axis + 2]) && builder.xy[at - 2] === value && builder.xy[at - 4] === value
    )
  }
  const emit = (x: number, y: number): void => {
    if (builder.count - start >= 2 && (isOnSameEdge(x, 0) || isOnSameEdge(y, 1))) builder.count--
    builder.add(x, y)
  }
  for (let part = 0; part < shapes.partKinds.length; part++) {
    const isRing = shapes.partKinds[part] === POLYGON
    for (const [index, span] of ringsOf(shapes, part).entries()) {
      const xy = shapes.xy.subarray(span[0] * 2, span[1] * 2)
      const bounds = boundsOf(xy)
      start = builder.count
      if (encloses(box, bounds)) for (let at = 0; at < xy.length; at += 2) builder.add(xy[at], xy[at + 1])
      else if (overlaps(box, bounds)) clipPath(xy, box, isRing, emit)
      if (shows(builder.xy.subarray(start * 2, builder.count * 2), box, isRing)) builder.addRing()
      else builder.count = start
      if (builder.count === start && index === 0) break
    }
    builder.endPart(shapes.partKinds[part], shapes.partStyles[part])
  }
  return builder.finish(shapes.styles)
}

/** Not so a path that only runs along the box's edge, unless it goes right round and so fills the view. */
function shows(xy: Float64Array, box: Bounds, isRing: boolean): boolean {
  const isInside = (x: number, y: number): boolean => x > box[0] && x < box[2] && y > box[1] && y < box[3]
  for (let at = 0; at < xy.length; at += 2) {
    const before = Math.max(0, at - 2)
    if (isInside((xy[before] + xy[at]) / 2, (xy[before + 1] + xy[at + 1]) / 2)) return true
  }
  return isRing && Math.abs(signedArea(xy)) > ((box[2] - box[0]) * (box[3] - box[1])) / 2
}

function encloses(outer: Bounds, inner: Bounds): boolean {
  return outer[0] < inner[0] && outer[1] < inner[1] && outer[2] > inner[2] && outer[3] > inner[3]
}

function overlaps(a: Bounds, b: Bounds): boolean {
  return a[0] <= b[2] && a[1] <= b[3] && a[2] >= b[0] && a[3] >= b[1]
}
