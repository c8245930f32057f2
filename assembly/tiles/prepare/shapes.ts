// The shapes on the grid of Web Mercator, with y running south, and each point's level.
import { arenaTop, filledSlice, Records, record, release, Slice, slice } from '../../memory'
import { rankPoints } from '../../simplify/levels/levels'
import { Source } from '../../simplify/source/source'
import { MAX_LATITUDE, mercatorY } from '../../spatial/mercator'
import { boxOf, ringArea } from '../../spatial/segments'
import { LABEL, LEVELS, logarithmOf, POLYGON } from '../grid'
import { placeLabel } from './label'

/** Douglas and Peucker's tolerance, in a tile's units: just over a third of a pixel on a 512-pixel tile. */
const TOLERANCE: f64 = 2.875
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
  /** For each group: `logarithmOf` its longer side, and where its label goes. */
  sizes: Slice<u8>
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
  shapes.sizes = slice<u8>(groupCount)
  shapes.labelXs = slice<i32>(groupCount)
  shapes.labelYs = slice<i32>(groupCount)
  const dimensions = filledSlice<u8>(source.ringCount, 0)
  const isMain = filledSlice<u8>(source.ringCount, 0)
  for (let group = 0; group < groupCount; group++) {
    const main = measureGroup(shapes, group, dimensions)
    if (groups[group].kind === POLYGON) isMain[partOffsets[main]] = 1
    if (groups[group].kind !== LABEL) continue
    const mark = arenaTop()
    const label = placeLabel(source, partOffsets[main], partOffsets[main + 1])
    shapes.labelXs[group] = <i32>(label >> 32)
    shapes.labelYs[group] = <i32>label
    release(mark)
  }
  shapes.levels = rankPoints(
    source,
    dimensions,
    isMain,
    goesRound ? <i32>world : 0,
    TOLERANCE * world,
    earliest,
    finest,
  )
  measureBlocks(shapes)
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

/** Notes its size and its rings' dimensions. Gives its largest part. */
function measureGroup(shapes: Shapes, index: i32, dimensions: Slice<u8>): i32 {
  const group = shapes.groups[index]
  const source = shapes.source
  const kind = min(group.kind, POLYGON)
  let box = i32x4.splat(i32.MAX_VALUE)
  let main = group.firstPart
  let largest: f64 = -1
  for (let part = group.firstPart; part < group.endPart; part++) {
    if (<i32>shapes.partKinds[part] !== kind) continue
    let area: f64 = 0
    for (let ring = shapes.partOffsets[part]; ring < shapes.partOffsets[part + 1]; ring++) {
      const first = source.ringOffsets[ring]
      const last = source.ringOffsets[ring + 1] - 1
      if (last < first) continue
      dimensions[ring] = <u8>kind
      box = i32x4.min_s(box, boxOf(source.xs, source.ys, first, last))
      if (kind !== POLYGON) continue
      area += abs(ringArea(source.xs, source.ys, first, last)) * (ring === shapes.partOffsets[part] ? 1 : -1)
    }
    if (abs(area) <= largest || shapes.partOffsets[part] === shapes.partOffsets[part + 1]) continue
    largest = abs(area)
    main = part
  }
  const width = -i32x4.extract_lane(box, 2) - i32x4.extract_lane(box, 0)
  const height = -i32x4.extract_lane(box, 3) - i32x4.extract_lane(box, 1)
  shapes.sizes[index] = <u8>logarithmOf(<f32>max(width, height) + 1)
  return main
}
