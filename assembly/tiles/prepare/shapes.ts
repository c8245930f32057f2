// The shapes on the grid of Web Mercator, with y running south, and each point's level.
import { arenaTop, filledSlice, Records, record, release, Slice, slice } from '../../memory'
import { rankPoints } from '../../simplify/levels/levels'
import { Ranking } from '../../simplify/levels/ranking'
import { Source } from '../../simplify/source/source'
import { MAX_LATITUDE, mercatorY } from '../../spatial/mercator'
import { boxOf } from '../../spatial/segments'
import { EXTENT_BITS, LABEL, LEVELS, POINT, POLYGON } from '../grid'
import { placeLabel } from './label'
import { castParts } from './parts'

/** Douglas and Peucker's tolerance, in a tile's units: just over a third of a pixel on a 512-pixel tile. */
const TOLERANCE: f64 = 2.85
export const BLOCK_POINTS = 16

/** The parts of one kind in one feature, which become one feature of a tile. */
@unmanaged
export class Group {
  key: i32
  kind: i32
  firstPart: i32
  endPart: i32
}

@unmanaged
export class Shapes {
  source: Source
  partOffsets: Slice<i32>
  partKinds: Slice<u8>
  groups: Records<Group>
  groupCount: i32
  /** The grid's units in the width of the world. */
  world: f64
  levels: Slice<u8>
  /** For each `BLOCK_POINTS` points: their box, and their coarsest level. */
  blockBoxes: Slice<v128>
  blockLevels: Slice<u8>
  /** For each ring of a polygon: its roles, and its area, which for a shell is less that of its holes. */
  roles: Slice<u8>
  areas: Slice<f32>
  /** For each ring of a line or a polygon. */
  boxes: Slice<v128>
  /** For each group, where its label goes. */
  labelXs: Slice<i32>
  labelYs: Slice<i32>
}

/** Turns longitudes and latitudes into the grid's units, in place. What is beyond the map goes to its edge. */
export function projectPoints(xy: Slice<f64>, count: i32, world: f64): void {
  for (let at = 0; at < count * 2; at += 2) {
    const latitude = xy[at + 1]
    xy[at] = (0.5 + xy[at] / 360) * world
    const y = abs(latitude) < MAX_LATITUDE ? mercatorY(latitude) : copysign(180, latitude)
    // The southern edge itself belongs to a row of tiles that does not exist.
    xy[at + 1] = min(world - 1, (0.5 - y / 360) * world)
  }
}

/** About how many tiles of zoom 0 the lines and outlines pass through. Each zoom doubles it. */
export function tilesCrossed(shapes: Shapes): f64 {
  const source = shapes.source
  let length: f64 = 0
  for (let ring = 0; ring < source.ringCount; ring++) {
    for (let point = source.ringOffsets[ring] + 1; point < source.ringOffsets[ring + 1]; point++) {
      length += <f64>abs(source.xs[point] - source.xs[point - 1]) + abs(source.ys[point] - source.ys[point - 1])
    }
  }
  return length / shapes.world
}

/** Result 0 is the level, from `earliest` to `finest`, at which every point is drawn. */
export function createShapes(
  source: Source,
  partOffsets: Slice<i32>,
  partKinds: Slice<u8>,
  groups: Records<Group>,
  groupCount: i32,
  world: f64,
  goesRound: bool,
  earliest: i32,
  finest: i32,
): Shapes {
  const shapes = record<Shapes>()
  shapes.source = source
  shapes.partOffsets = partOffsets
  shapes.partKinds = partKinds
  shapes.groups = groups
  shapes.groupCount = groupCount
  shapes.world = world
  shapes.labelXs = slice<i32>(groupCount)
  shapes.labelYs = slice<i32>(groupCount)
  const dimensions = filledSlice<u8>(source.ringCount, 0)
  let polygonsEnd = 0
  let pathsEnd = 0
  for (let index = 0; index < groupCount; index++) {
    for (let part = groups[index].firstPart; part < groups[index].endPart; part++) {
      for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) dimensions[ring] = partKinds[part]
      if (<i32>partKinds[part] !== POINT) pathsEnd = max(pathsEnd, partOffsets[part + 1])
      if (<i32>partKinds[part] === POLYGON) polygonsEnd = max(polygonsEnd, partOffsets[part + 1])
    }
  }
  shapes.roles = filledSlice<u8>(polygonsEnd, 0)
  shapes.areas = slice<f32>(polygonsEnd)
  const owners = slice<i32>(polygonsEnd)
  // A label comes after its polygons.
  for (let group = 0, main = 0; group < groupCount; group++) {
    if (groups[group].kind === POLYGON) {
      main = castParts(shapes, groups[group])
      const end = min(polygonsEnd, partOffsets[groups[group].endPart])
      for (let ring = partOffsets[groups[group].firstPart]; ring < end; ring++) owners[ring] = group
    }
    if (groups[group].kind !== LABEL) continue
    const mark = arenaTop()
    const label = placeLabel(source, partOffsets[main], partOffsets[main + 1])
    shapes.labelXs[group] = <i32>(label >> 32)
    shapes.labelYs[group] = <i32>label
    release(mark)
  }
  const ranking = Ranking.of(source, dimensions, owners, shapes.roles, shapes.areas, TOLERANCE * world)
  shapes.levels = rankPoints(ranking, goesRound ? <i32>world : 0, EXTENT_BITS, earliest, finest)
  measureBlocks(shapes)
  shapes.boxes = slice<v128>(pathsEnd)
  for (let ring = 0; ring < pathsEnd; ring++) {
    shapes.boxes[ring] = boxOf(source.xs, source.ys, source.ringOffsets[ring], source.ringOffsets[ring + 1] - 1)
  }
  return shapes
}

function measureBlocks(shapes: Shapes): void {
  const source = shapes.source
  const count = source.count / BLOCK_POINTS
  shapes.blockBoxes = slice<v128>(count)
  shapes.blockLevels = slice<u8>(count)
  for (let block = 0, point = 0; block < count; block++) {
    shapes.blockBoxes[block] = boxOf(source.xs, source.ys, point, point + BLOCK_POINTS - 1)
    let coarsest = LEVELS
    for (; point < (block + 1) * BLOCK_POINTS; point++) coarsest = min(coarsest, <i32>shapes.levels[point])
    shapes.blockLevels[block] = <u8>coarsest
  }
}
