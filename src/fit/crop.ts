// Cuts a sketch down to a fixed view, so that nothing is spent on what the image will not show.
import { clipPath } from '../geometry/clip.ts'
import { IntList } from '../geometry/int-list.ts'
import { latitudeAt, MAX_MERCATOR_LATITUDE, mercatorY } from '../geometry/mercator.ts'
import { POLYGON, ringsOf } from '../geometry/model.ts'
import { type Bounds, boundsOf, signedArea } from '../geometry/planar.ts'
import type { Sketch } from './sketch.ts'

export function widen([west, south, east, north]: Bounds, degrees: number): Bounds {
  const [low, high] = [mercatorY(south) - degrees, mercatorY(north) + degrees].map(latitudeAt)
  return [west - degrees, Math.max(low, -MAX_MERCATOR_LATITUDE), east + degrees, Math.min(high, MAX_MERCATOR_LATITUDE)]
}

/** A path that leaves the box goes on along its edge, so the box must be larger than the view. */
export function crop(sketch: Sketch, box: Bounds): Sketch {
  if (encloses(box, sketch.bounds)) return sketch
  let xy = new Float64Array(1024)
  let count = 0
  let start = 0
  const onSameEdge = (x: number, y: number, axis: number): boolean => {
    const value = axis === 0 ? x : y
    return (
      (value === box[axis] || value === box[axis + 2]) &&
      xy[count * 2 - 2 + axis] === value &&
      xy[count * 2 - 4 + axis] === value
    )
  }
  const emit = (x: number, y: number): void => {
    if (count - start >= 2 && (onSameEdge(x, y, 0) || onSameEdge(x, y, 1))) count--
    if (count * 2 === xy.length) {
      const larger = new Float64Array(Math.max(xy.length * 1.5, Math.min(xy.length * 8, sketch.xy.length)) & ~1)
      larger.set(xy)
      xy = larger
    }
    xy[count * 2] = x
    xy[count++ * 2 + 1] = y
  }

  const [ringOffsets, partOffsets, parts] = [new IntList(), new IntList(), new IntList()]
  ringOffsets.push(0)
  partOffsets.push(0)
  for (let part = 0; part < sketch.partKinds.length; part++) {
    const isRing = sketch.partKinds[part] === POLYGON
    for (const [index, span] of ringsOf(sketch, part).entries()) {
      const bounds = boundsOf(sketch.xy, span)
      start = count
      if (encloses(box, bounds))
        for (let at = span[0] * 2; at < span[1] * 2; at += 2) emit(sketch.xy[at], sketch.xy[at + 1])
      else if (overlaps(box, bounds)) clipPath(sketch.xy.subarray(span[0] * 2, span[1] * 2), box, isRing, emit)
      if (shows(xy.subarray(start * 2, count * 2), box, isRing)) ringOffsets.push(count)
      else count = start
      if (count === start && index === 0) break
    }
    if (ringOffsets.length - 1 === partOffsets.values[partOffsets.length - 1]) continue
    partOffsets.push(ringOffsets.length - 1)
    parts.push(part)
  }
  return {
    xy: xy.subarray(0, count * 2),
    bounds: boundsOf(xy, [0, count]),
    ringOffsets: new Uint32Array(ringOffsets.view()),
    partOffsets: new Uint32Array(partOffsets.view()),
    partKinds: Uint8Array.from(parts.view(), (part) => sketch.partKinds[part]),
    partStyles: Uint32Array.from(parts.view(), (part) => sketch.partStyles[part]),
    paints: sketch.paints,
  }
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
