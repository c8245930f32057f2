// Gives the rings of a feature's polygons their areas and roles. An islet off a coast may wait until it can be seen,
// but small parts must keep their area where they are the picture: much of their feature, or thick on the ground.
import { arenaTop, filledSlice, release, Slice } from '../../memory'
import { HOLE, KEEPS_AREA, MAIN, SCATTERED } from '../../simplify/levels/roles'
import { ringArea } from '../../spatial/segments'
import { logarithmOf, POLYGON } from '../grid'
import { Group, Shapes } from './shapes'

/** The smallest parts may wait while together they are no more than this share of their feature. */
const MINOR_SHARE: f64 = 0.05
/** Parts of one size are thick on the ground where they cover this share of nine plots, each about eight of them wide. */
const DENSE_SHARE: f32 = 1.0 / 16
const PLOT_BITS = 3
const LEAST_SCATTERED = 16
/** A part's size is the binary logarithm of the side of a square of its area. */
const SIZES = 32

/** Gives the largest part. */
export function castParts(shapes: Shapes, group: Group): i32 {
  const source = shapes.source
  const mark = arenaTop()
  const bySize = filledSlice<f64>(SIZES, 0)
  let main = -1
  let total: f64 = 0
  for (let part = group.firstPart; part < group.endPart; part++) {
    const shell = shellOf(shapes, part)
    if (shell < 0) continue
    let net: f64 = 0
    for (let ring = shell; ring < shapes.partOffsets[part + 1]; ring++) {
      const signed = ringArea(source.xs, source.ys, source.ringOffsets[ring], source.ringOffsets[ring + 1] - 1) / 2
      net += ring === shell ? abs(signed) : -abs(signed)
      shapes.areas[ring] = <f32>abs(signed)
      shapes.roles[ring] = ring === shell ? 0 : <u8>HOLE
    }
    shapes.areas[shell] = <f32>abs(net)
    bySize[sizeOf(shapes.areas[shell])] += abs(net)
    total += abs(net)
    if (main < 0 || shapes.areas[shell] > shapes.areas[shapes.partOffsets[main]]) main = part
  }
  let leastKept = 0
  for (let minor = bySize[0]; minor < total * MINOR_SHARE; minor += bySize[leastKept]) leastKept++
  const kept = markKept(shapes, group, leastKept)
  for (let part = group.firstPart; kept >= LEAST_SCATTERED && part < group.endPart; part++) {
    const shell = shellOf(shapes, part)
    if (shell >= 0 && shapes.roles[shell] === KEEPS_AREA) shapes.roles[shell] |= <u8>SCATTERED
  }
  shapes.roles[shapes.partOffsets[main]] |= <u8>MAIN
  release(mark)
  return main
}

/** Gives their count. */
function markKept(shapes: Shapes, group: Group, leastKept: i32): i32 {
  // The area in each plot. Plots that share a slot only add up, which errs towards keeping.
  const shift = clz(group.endPart - group.firstPart) - 2
  const plots = filledSlice<f32>(1 << (32 - shift), 0)
  let kept = 0
  for (let pass = 0; pass < 2; pass++) {
    for (let part = group.firstPart; part < group.endPart; part++) {
      const shell = shellOf(shapes, part)
      if (shell < 0) continue
      const size = sizeOf(shapes.areas[shell])
      const isMinor = size < leastKept
      const bits = min(31, size + PLOT_BITS)
      const first = shapes.source.ringOffsets[shell]
      const column = shapes.source.xs[first] >> bits
      const row = shapes.source.ys[first] >> bits
      if (pass === 0 && isMinor)
        plots[slotOf(column, row, size, shift)] += shapes.areas[shell] / <f32>((<i64>1) << (bits * 2))
      if (pass === 0 || (isMinor && coverRound(plots, column, row, size, shift) < DENSE_SHARE)) continue
      shapes.roles[shell] = <u8>KEEPS_AREA
      kept++
    }
  }
  return kept
}

function coverRound(plots: Slice<f32>, column: i32, row: i32, size: i32, shift: i32): f32 {
  let sum: f32 = 0
  for (let at = 0; at < 9; at++) sum += plots[slotOf(column + (at % 3) - 1, row + at / 3 - 1, size, shift)]
  return sum / 9
}

/** @inline */
function slotOf(column: i32, row: i32, size: i32, shift: i32): i32 {
  return ((column * <i32>0x85ebca6b + row * <i32>0xc2b2ae35 + size) * <i32>0x9e3779b1) >>> shift
}

/** @inline */
function sizeOf(area: f32): i32 {
  return min(SIZES - 1, logarithmOf(area + 1) >> 4)
}

/**
 * -1 if the part is empty, or no polygon.
 * @inline
 */
function shellOf(shapes: Shapes, part: i32): i32 {
  const isPolygon = <i32>shapes.partKinds[part] === POLYGON && shapes.partOffsets[part] < shapes.partOffsets[part + 1]
  return isPolygon ? shapes.partOffsets[part] : -1
}
