// Outlines of the usual width would leave nothing to see between thousands of polygons.
import { mercatorY } from '../../geometry/mercator.ts'
import { POLYGON, pointsOf } from '../../geometry/model.ts'
import { boundsOf } from '../../geometry/planar.ts'
import { LAYERS } from '../../map/features.ts'
import type { StyledShapes } from '../../map/shapes.ts'
import type { View } from '../view.ts'

/** Fewer than this in view are left as they are. */
const CROWD = 200
/** In pixels before `scale`: the cells that polygons are counted in, and the spacing at which outlines begin to thin. */
const [CELL, ROOMY] = [48, 32]
const THINNEST = 0.1
/** A part whose box is this share of its feature's largest, or less, is an islet. Islets make a coast, and not a crowd. */
const ISLET = 0.001

/** The share of their width that outlines should have, from how far apart the polygons in view are. */
export function thinningOf(shapes: StyledShapes, view: View): number {
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = shapes
  if (partKinds.length < CROWD) return 1
  const cell = Math.min(CELL * view.scale, view.width / 8, view.height / 8)
  const columns = Math.ceil(view.width / cell)
  const cells = new Set<number>()
  const isIslet = isletsOf(shapes)
  let count = 0
  for (let part = 0; part < partKinds.length; part++) {
    if (partKinds[part] !== POLYGON || isIslet[part] || styles[partStyles[part]].layer !== LAYERS.input) continue
    const at = ringOffsets[partOffsets[part]] * 2
    const x = view.xOf(xy[at])
    const y = view.yOf(mercatorY(xy[at + 1]))
    if (!(x >= 0 && x < view.width && y >= 0 && y < view.height)) continue
    cells.add(Math.floor(y / cell) * columns + Math.floor(x / cell))
    count++
  }
  const spacing = (cell / view.scale) * Math.sqrt(cells.size / count)
  return count < CROWD ? 1 : Math.max(THINNEST, Math.min(1, spacing / ROOMY))
}

function isletsOf(shapes: StyledShapes): Uint8Array {
  const { xy, partKinds, partFeatures = [] } = shapes
  const isIslet = new Uint8Array(partKinds.length)
  for (let first = 0, end = 1; first < partKinds.length; first = end++) {
    while (end < partKinds.length && partFeatures[end] === partFeatures[first]) end++
    if (end - first === 1) continue
    const areas = new Float32Array(end - first).map((_, at) => {
      const [west, south, east, north] = boundsOf(xy, pointsOf(shapes, first + at))
      return east > west ? (east - west) * (north - south) : 0
    })
    const largest = areas.reduce((a, b) => Math.max(a, b))
    for (let at = 0; at < areas.length; at++) isIslet[first + at] = Number(areas[at] <= largest * ISLET)
  }
  return isIslet
}
