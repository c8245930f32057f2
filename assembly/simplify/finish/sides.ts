// A shortcut can jump clean over a chain without crossing it, and so leave a hole outside its shell or an island inside
// another. The middle of each chain's first segment, its witness, must be on the same side of every ring as in the source.
import { arenaTop, filledSlice, release, Slice, slice } from '../../memory'
import { BoxTree } from '../../spatial/box-tree'
import { Heap } from '../../spatial/heap'
import { boxOf, inverseSquaredLength, side, squaredDistance, turn } from '../../spatial/segments'
import { isTight, tighten } from './remedies'
import { Repair, SET_ASIDE, SOURCE_CLEARANCE } from './repair'

const INSIDE: u8 = 1
const ON_EDGE: u8 = 2

/** Starts mending what has changed sides, if it `mayEdit`. Gives -1 if it did, or else how many chains are on a wrong side. */
export function checkSides(repair: Repair, mayEdit: bool): i32 {
  const mark = arenaTop()
  const vertices = repair.vertices
  const chains = repair.chains
  const witnesses = witnessTree(repair)
  const latestRings = filledSlice<i32>(chains.count, 255)
  const nearby = slice<i32>(chains.count)
  let faults = 0
  let isEdited = false
  for (let ring = 0; ring < vertices.ringCount && repair.effort > 0; ring++) {
    let box = i32x4.splat(i32.MAX_VALUE)
    let standing: u8 = 0
    for (let at = vertices.ringOffsets[ring]; at < vertices.ringOffsets[ring + 1]; at++) {
      const chain = vertices.ringRefs[at] >> 1
      latestRings[chain] = ring
      standing |= repair.standings[chain]
      box = i32x4.min_s(box, boxOf(chains.xs, chains.lats, chains.offsets[chain], chains.last(chain)))
      box = i32x4.min_s(box, boxOf(vertices.xs, vertices.lats, vertices.offsets[chain], vertices.last(chain)))
    }
    if (standing & SET_ASIDE) continue
    const own = vertices.ringRefs[vertices.ringOffsets[ring]] >> 1
    // A ring that has turned round is still valid, so that is mended if it can be, and is no fault.
    const sourceArea = areaOf(repair, ring, chains.xs, chains.lats, chains.offsets)
    if (
      mayEdit &&
      standing === 0 &&
      sourceArea * areaOf(repair, ring, vertices.xs, vertices.lats, vertices.offsets) < 0
    ) {
      isEdited = tightenNear(repair, ring, own) || isEdited
    }

    let count = 0
    const found = witnesses.search(
      i32x4.extract_lane(box, 0),
      i32x4.extract_lane(box, 1),
      -i32x4.extract_lane(box, 2),
      -i32x4.extract_lane(box, 3),
    )
    repair.effort -= found
    for (let index = 0; index < found; index++) {
      const chain = witnesses.firstPoint(witnesses.found[index]) >> 1
      if (latestRings[chain] !== ring && chains.layers[chain] === chains.layers[own]) nearby[count++] = chain
    }
    if (count === 0) continue
    const scratch = arenaTop()
    const before = locate(repair, ring, nearby, count, chains.xs, chains.lats, chains.offsets, SOURCE_CLEARANCE)
    const after = locate(repair, ring, nearby, count, vertices.xs, repair.tree.ys, vertices.offsets, repair.clearance)
    for (let index = 0; index < count; index++) {
      if (min(before[index], ON_EDGE) === min(after[index], ON_EDGE)) continue
      // A chain that crosses others in the source is on both sides of them.
      const isExcused = (standing | repair.standings[nearby[index]]) !== 0 || before[index] >= ON_EDGE
      if (mayEdit && repair.mayEdit() && tightenNear(repair, ring, nearby[index])) isEdited = true
      else faults += i32(!isExcused)
    }
    release(scratch)
  }
  release(mark)
  return isEdited ? -1 : faults
}

/** Chain c has the points 2c and 2c + 1: the corners of a box round its first segment, in the source and as drawn. */
function witnessTree(repair: Repair): BoxTree {
  const vertices = repair.vertices
  const chains = repair.chains
  const xs = slice<i32>(chains.count * 2)
  const lats = slice<i32>(chains.count * 2)
  const runs = slice<i32>(chains.count * 2)
  let count = 0
  for (let chain = 0; chain < chains.count; chain++) {
    if (!vertices.isDrawn[chain] || chains.isLine(chain) || !repair.isChecked(chain)) continue
    const point = chains.offsets[chain]
    const vertex = vertices.offsets[chain]
    const box = i32x4.min_s(
      boxOf(chains.xs, chains.lats, point, point + 1),
      boxOf(vertices.xs, vertices.lats, vertex, vertex + 1),
    )
    xs[chain * 2] = i32x4.extract_lane(box, 0)
    lats[chain * 2] = i32x4.extract_lane(box, 1)
    xs[chain * 2 + 1] = -i32x4.extract_lane(box, 2)
    lats[chain * 2 + 1] = -i32x4.extract_lane(box, 3)
    runs[count * 2] = chain * 2
    runs[count++ * 2 + 1] = chain * 2 + 1
  }
  return BoxTree.over(xs, lats, runs, count)
}

/** Twice the signed area. The sum may wrap on the way, and still ends right. */
function areaOf(repair: Repair, ring: i32, xs: Slice<i32>, ys: Slice<i32>, offsets: Slice<i32>): f64 {
  let area: i64 = 0
  for (let at = repair.vertices.ringOffsets[ring]; at < repair.vertices.ringOffsets[ring + 1]; at++) {
    const ref = repair.vertices.ringRefs[at]
    let sweep: i64 = 0
    for (let point = offsets[ref >> 1], last = offsets[(ref >> 1) + 1] - 1; point < last; point++) {
      sweep += <i64>(xs[point] + xs[point + 1]) * (ys[point + 1] - ys[point])
    }
    area += ref & 1 ? -sweep : sweep
  }
  return <f64>area
}

/**
 * Which side of a ring the witness of each of `owners` is on. A ray runs east from each. With the witnesses in order of
 * height, the ring sweeps past them as it goes. Coordinates are doubled, to keep the middles whole.
 */
function locate(
  repair: Repair,
  ring: i32,
  owners: Slice<i32>,
  count: i32,
  xs: Slice<i32>,
  ys: Slice<i32>,
  offsets: Slice<i32>,
  clearance: i32,
): Slice<u8> {
  const sides = filledSlice<u8>(count, 0)
  const heap = Heap.create(count)
  for (let index = 0; index < count; index++)
    heap.push(-(ys[offsets[owners[index]]] + ys[offsets[owners[index]] + 1]), index)
  // With one more at each end, which no segment reaches.
  const order = slice<i32>(count + 2)
  const heights = slice<i32>(count + 2)
  heights[0] = i32.MIN_VALUE
  heights[count + 1] = i32.MAX_VALUE
  for (let rank = 1; rank <= count; rank++) {
    heights[rank] = <i32>-heap.keys[0]
    order[rank] = heap.pop()
  }
  for (let at = repair.vertices.ringOffsets[ring], lowest = 1; at < repair.vertices.ringOffsets[ring + 1]; at++) {
    const chain = repair.vertices.ringRefs[at] >> 1
    for (let a = offsets[chain], last = offsets[chain + 1] - 1; a < last; a++) {
      const bottom = min(ys[a], ys[a + 1]) * 2
      const top = max(ys[a], ys[a + 1]) * 2
      while (heights[lowest] < bottom) lowest++
      while (heights[lowest - 1] >= bottom) lowest--
      for (let rank = lowest; heights[rank] <= top && repair.effort-- > 0; rank++) {
        const w = offsets[owners[order[rank]]]
        const turned =
          turn(xs[a], ys[a], xs[a + 1], ys[a + 1], xs[w], ys[w]) +
          turn(xs[a], ys[a], xs[a + 1], ys[a + 1], xs[w + 1], ys[w + 1])
        const isNear = side(turned, <i64>clearance * 2 * (abs(xs[a + 1] - xs[a]) + abs(ys[a + 1] - ys[a]))) === 0
        const x = xs[w] + xs[w + 1]
        if (isNear && x >= min(xs[a], xs[a + 1]) * 2 && x <= max(xs[a], xs[a + 1]) * 2) sides[order[rank]] |= ON_EDGE
        else if (heights[rank] < top && turned > 0 === ys[a + 1] > ys[a]) sides[order[rank]] ^= INSIDE
      }
    }
  }
  return sides
}

/** Tightens a chain's first segment, or the ring's segment nearest it that could be tighter. */
function tightenNear(repair: Repair, ring: i32, owner: i32): bool {
  const vertices = repair.vertices
  const xs = vertices.xs
  const ys = vertices.ys
  const witness = vertices.offsets[owner]
  const x = (xs[witness] + xs[witness + 1]) >> 1
  const y = (ys[witness] + ys[witness + 1]) >> 1
  let nearest = witness
  let least = Infinity
  for (let at = vertices.ringOffsets[ring]; at < vertices.ringOffsets[ring + 1]; at++) {
    const chain = vertices.ringRefs[at] >> 1
    repair.effort -= (vertices.last(chain) - vertices.offsets[chain]) >> 2
    for (let segment = vertices.offsets[chain]; segment < vertices.last(chain); segment++) {
      const dx = <f64>(xs[segment + 1] - xs[segment])
      const dy = <f64>(ys[segment + 1] - ys[segment])
      const distance = squaredDistance(x - xs[segment], y - ys[segment], dx, dy, inverseSquaredLength(dx, dy))
      if (
        distance >= least ||
        !couldHaveJumped(repair, segment, repair.chains.offsets[owner], x, y) ||
        isTight(repair, segment)
      )
        continue
      least = distance
      nearest = segment
    }
  }
  return tighten(repair, nearest, witness)
}

/** Whether the box round a segment and its span meets the box round a witness's two places. */
function couldHaveJumped(repair: Repair, segment: i32, point: i32, x: i32, y: i32): bool {
  const vertices = repair.vertices
  const chains = repair.chains
  const span = boxOf(chains.xs, chains.ys, vertices.points[segment], vertices.points[segment + 1])
  const box = i32x4.min_s(span, boxOf(vertices.xs, vertices.ys, segment, segment + 1))
  const witness = i32x4.min_s(boxOf(chains.xs, chains.ys, point, point + 1), i32x4(x, y, -x, -y))
  repair.effort -= (vertices.points[segment + 1] - vertices.points[segment]) >> 2
  return !v128.any_true(i32x4.gt_s(box, i32x4.neg(v128.shuffle<i32>(witness, witness, 2, 3, 0, 1))))
}
