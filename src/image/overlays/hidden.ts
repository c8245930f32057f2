// How much of the geometry a note would hide.
import { latitudeAt, mercatorY } from '../../geometry/mercator.ts'
import { LINE, POINT, POLYGON } from '../../geometry/model.ts'
import type { Bounds } from '../../geometry/planar.ts'
import type { Box } from '../../kernel/layers.ts'
import { LAYERS } from '../../map/features.ts'
import type { Scene } from '../scene.ts'
import { overlaps } from '../view.ts'
import type { Markers } from './markers.ts'

/** In pixels of line, before `scale`. */
const [MARKER_WORTH, LINE_END_WORTH, FILL_WORTH] = [200, 100, 10]

/** In pixels of line, or their worth. It is 0 only if the box is clear. With a highlight, its neighbours do not count. */
export function hiddenBy(box: Box, scene: Scene, markers: Markers): number {
  const { view, shapes, shifts } = scene
  const [left, top, right, bottom] = box
  let hidden = 0
  for (let at = 0; at < markers.xs.length; at++) {
    const [x, y, reach] = [markers.xs[at], markers.ys[at], markers.reaches[markers.lookIndexes[at]]]
    if (x + reach[1] > left && x - reach[3] < right && y + reach[2] > top && y - reach[0] < bottom)
      hidden += MARKER_WORTH
  }
  const [west, east] = [left, right].map((x) => view.longitude + (x - view.width / 2) / view.pixelsPerDegree)
  const [south, north] = [bottom, top].map((y) => latitudeAt((view.yOf(0) - y) / view.pixelsPerDegree))
  for (const shift of shifts) {
    const area: Bounds = [west - shift, south, east - shift, north]
    if (overlaps(shapes.bounds, area, 0))
      hidden += shapesIn(area, scene, (right - left) / view.scale, (bottom - top) / view.scale)
  }
  return hidden
}

function shapesIn(
  [west, south, east, north]: Bounds,
  { shapes, view, highlight }: Scene,
  width: number,
  height: number,
): number {
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = shapes
  const [middleX, middleY] = [(west + east) / 2, (south + north) / 2]
  const sideOf = (at: number): number =>
    (xy[at] < west ? 1 : xy[at] > east ? 2 : 0) | (xy[at + 1] < south ? 4 : xy[at + 1] > north ? 8 : 0)
  const toBox = (at: number): [number, number] => [
    ((xy[at] - west) * view.pixelsPerDegree) / view.scale,
    (view.yOf(mercatorY(xy[at + 1])) - view.yOf(mercatorY(north))) / view.scale,
  ]
  let hidden = 0
  for (let part = 0; part < partKinds.length; part++) {
    const { layer, fill } = styles[partStyles[part]]
    if (partKinds[part] === POINT || (highlight && layer === LAYERS.input)) continue
    let isInside = false
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      const [start, end] = [ringOffsets[ring] * 2, ringOffsets[ring + 1] * 2]
      if (partKinds[part] === LINE) hidden += LINE_END_WORTH * (Number(!sideOf(start)) + Number(!sideOf(end - 2)))
      for (let at = start + 2, before = sideOf(start); at < end; at += 2) {
        const side = sideOf(at)
        if (!(before & side)) hidden += lengthWithin(toBox(at - 2), toBox(at), [width, height])
        before = side
        if (xy[at + 1] > middleY === xy[at - 1] > middleY) continue
        if (xy[at] + ((xy[at - 2] - xy[at]) * (middleY - xy[at + 1])) / (xy[at - 1] - xy[at + 1]) > middleX)
          isInside = !isInside
      }
    }
    if (isInside && fill && partKinds[part] === POLYGON) hidden += FILL_WORTH
  }
  return hidden
}

/** Of a segment, within a box that runs from 0, 0 to `size`. */
function lengthWithin(from: number[], to: number[], size: number[]): number {
  let [enters, leaves] = [0, 1]
  for (const axis of [0, 1]) {
    const step = to[axis] - from[axis]
    if (step === 0) continue
    const [a, b] = [-from[axis] / step, (size[axis] - from[axis]) / step]
    enters = Math.max(enters, Math.min(a, b))
    leaves = Math.min(leaves, Math.max(a, b))
  }
  return Math.max(0, leaves - enters) * Math.hypot(to[0] - from[0], to[1] - from[1])
}
