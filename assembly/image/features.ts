// Draws a list of a tile's features, decoding each as its turn comes.
import { arenaTop, Records, release } from '../memory'
import { Circle, drawCircle } from './coverage/circle'
import { Crossings, fillPolygons, outlinePolygons } from './coverage/fill'
import { Stroke, strokePath } from './coverage/stroke'
import { greater, Layer } from './layer'
import { createGeometry, decodeGeometry, Geometry } from './path/geometry'

/** As src/kernel/layers.ts numbers them. */
const FILL = 0
const OUTLINE = 1
const STROKE = 2
const POLYGON = 3
/** For each byte. */
const DECODING_WORK = 4

@unmanaged
class Feature {
  /** Where its commands are in the tile. */
  start: usize
  end: usize
  type: i32
}

/** `tool` is the Crossings, Stroke or Circle that the way of drawing needs. Gives false if a feature is damaged. */
export function drawFeatures(
  layer: Layer,
  way: i32,
  tool: usize,
  tile: usize,
  features: Records<Feature>,
  count: i32,
): bool {
  const mark = arenaTop()
  let longest: usize = 0
  for (let at = 0; at < count; at++) longest = max(longest, features[at].end - features[at].start)
  const geometry = createGeometry(<i32>longest)
  const reach = reachOf(way, tool)
  let isSound = true
  for (let at = 0; at < count && isSound && layer.workLeft >= 0; at++) {
    const feature = features[at]
    layer.workLeft -= <f64>(feature.end - feature.start) * DECODING_WORK
    isSound = decodeGeometry(geometry, tile + feature.start, tile + feature.end, layer.scale, layer.x, layer.y) >= 0
    const isAcross = geometry.right + reach >= layer.left && geometry.left - reach <= layer.right
    const isDown = geometry.bottom + reach >= layer.top && geometry.top - reach <= layer.bottom
    if (isSound && isAcross && isDown) drawGeometry(layer, way, tool, geometry, feature.type === POLYGON)
  }
  release(mark)
  return isSound
}

function reachOf(way: i32, tool: usize): f64 {
  if (way === FILL || way === OUTLINE) return 1
  if (way !== STROKE) return changetype<Circle>(tool).radius + changetype<Circle>(tool).rimWidth
  const stroke = changetype<Stroke>(tool)
  return (stroke.outer + abs(stroke.offset)) * greater(2, stroke.mitreLimit)
}

function drawGeometry(layer: Layer, way: i32, tool: usize, geometry: Geometry, isPolygon: bool): void {
  const xy = geometry.xy
  const starts = geometry.starts
  if (way === FILL) fillPolygons(layer, changetype<Crossings>(tool), geometry)
  else if (way === OUTLINE) outlinePolygons(layer, geometry)
  else if (way === STROKE) {
    for (let path = 0; path < geometry.paths; path++) {
      strokePath(layer, changetype<Stroke>(tool), xy, starts[path], starts[path + 1], isPolygon)
    }
  } else {
    const circle = changetype<Circle>(tool)
    for (let at = 0; at < starts[geometry.paths] * 2 && layer.workLeft >= 0; at += 2) {
      const isInTile = xy[at] >= circle.left && xy[at] < circle.right && xy[at + 1] >= circle.top
      if (isInTile && xy[at + 1] < circle.bottom) drawCircle(layer, circle, xy[at], xy[at + 1])
    }
  }
}
