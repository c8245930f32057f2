// Lines that fan out from one hub, as flights do, all have that hub in their boxes, so each is near every other.
// By their bearing and distance from the hub they are apart again, and two that cross still have boxes that meet.
import { record, Slice, slice } from '../../memory'
import { BoxTree } from '../../spatial/box-tree'
import { boxOf, inverseSquaredLength, lengthOf, squaredDistance } from '../../spatial/segments'
import { Repair } from './repair'

/** Fewer neighbours than this are quicker to check one by one. */
export const CROWD = 64
const TURN = 1 << 28
/** Keeps distances below bearings, which then decide the tree's order. */
const DISTANCE_SCALE: f64 = 1.0 / 16

@unmanaged
export class Fan {
  x: i32
  y: i32
  /** The leaves of the lines that end at the hub. */
  members: Slice<i32>
  memberCount: i32
  /** Item i is `leaves[i]`, one of those that lie among the members. Its box has the corners 2i and 2i + 1. */
  private tree: BoxTree
  private leaves: Slice<i32>
  /** The leaves that the latest search found. */
  found: Slice<i32>

  /** Round whichever end of the line a crowd of others also end at, if either. */
  static at(repair: Repair, chain: i32): Fan | null {
    const fan = record<Fan>()
    for (let end = chain * 2; end < chain * 2 + 2; end++) {
      fan.x = repair.tree.xs[repair.vertices.atEnd(end)]
      fan.y = repair.tree.ys[repair.vertices.atEnd(end)]
      const count = repair.tree.search(fan.x, fan.y, fan.x, fan.y)
      let lines = 0
      for (let index = 0; index < count; index++) lines += i32(fan.has(repair, repair.tree.found[index]))
      repair.effort -= count >> 2
      if (lines < CROWD / 2 || lines < count >> 2) continue
      fan.gather(repair)
      return fan
    }
    return null
  }

  /** Fills `found` with the leaves that may cross a member, and gives their count. */
  searchNear(repair: Repair, leaf: i32): i32 {
    const box = this.polarBox(repair.tree, leaf)
    let count = 0
    // A box may run on past a full turn.
    for (let shift = -TURN; shift <= TURN; shift += TURN) {
      const west = i32x4.extract_lane(box, 0) + shift
      const east = i32x4.extract_lane(box, 2) + shift
      const hits = this.tree.search(west, i32x4.extract_lane(box, 1), east, i32x4.extract_lane(box, 3))
      for (let hit = 0; hit < hits; hit++)
        this.found[count++] = this.leaves[this.tree.firstPoint(this.tree.found[hit]) >> 1]
    }
    return count
  }

  private has(repair: Repair, leaf: i32): bool {
    const chain = repair.leafChains[leaf]
    const isAtHub =
      this.isHub(repair.tree, repair.vertices.offsets[chain]) || this.isHub(repair.tree, repair.vertices.last(chain))
    return isAtHub && repair.chains.isLine(chain)
  }

  private isHub(tree: BoxTree, vertex: i32): bool {
    return tree.xs[vertex] === this.x && tree.ys[vertex] === this.y
  }

  private gather(repair: Repair): void {
    const all = repair.tree
    let box = i32x4.splat(i32.MAX_VALUE)
    this.members = slice<i32>(all.leafCount)
    for (let leaf = 0; leaf < all.leafCount; leaf++) {
      if (!this.has(repair, leaf)) continue
      this.members[this.memberCount++] = leaf
      box = i32x4.min_s(box, boxOf(all.xs, all.ys, all.firstPoint(leaf), all.lastPoint(leaf)))
    }
    const count = all.search(
      i32x4.extract_lane(box, 0),
      i32x4.extract_lane(box, 1),
      -i32x4.extract_lane(box, 2),
      -i32x4.extract_lane(box, 3),
    )
    repair.effort -= (all.leafCount >> 3) + count * 4
    const bearings = slice<i32>(count * 2)
    const distances = slice<i32>(count * 2)
    const runs = slice<i32>(count * 2)
    this.leaves = slice<i32>(count)
    this.found = slice<i32>(count * 3)
    for (let item = 0; item < count; item++) {
      this.leaves[item] = all.found[item]
      const polar = this.polarBox(all, all.found[item])
      bearings[item * 2] = i32x4.extract_lane(polar, 0)
      distances[item * 2] = i32x4.extract_lane(polar, 1)
      bearings[item * 2 + 1] = i32x4.extract_lane(polar, 2)
      distances[item * 2 + 1] = i32x4.extract_lane(polar, 3)
      runs[item * 2] = item * 2
      runs[item * 2 + 1] = item * 2 + 1
    }
    this.tree = BoxTree.over(bearings, distances, runs, count)
  }

  /** Least bearing, least distance, greatest bearing, greatest distance; each with a little to spare. */
  private polarBox(tree: BoxTree, leaf: i32): v128 {
    let bearing = NaN
    let least = Infinity
    let greatest = -Infinity
    let nearest = Infinity
    let farthest: f64 = 0
    for (let vertex = tree.firstPoint(leaf), last = tree.lastPoint(leaf); vertex <= last; vertex++) {
      const x = <f64>(tree.xs[vertex] - this.x)
      const y = <f64>(tree.ys[vertex] - this.y)
      const dx = <f64>(tree.xs[min(vertex + 1, last)] - tree.xs[vertex])
      const dy = <f64>(tree.ys[min(vertex + 1, last)] - tree.ys[vertex])
      nearest = min(nearest, squaredDistance(-x, -y, dx, dy, inverseSquaredLength(dx, dy)))
      farthest = max(farthest, lengthOf(x, y))
      if (this.isHub(tree, vertex)) continue
      const own = bearingOf(x, y)
      const turns = isNaN(bearing) ? 0 : floor(bearing - own + 0.5)
      // A segment through the hub could go either way round it.
      if (abs(own + turns - bearing) > 0.4999) greatest = Infinity
      bearing = own + turns
      least = min(least, bearing)
      greatest = max(greatest, bearing)
    }
    const isAllRound = !(greatest >= least && greatest - least < 1)
    const west = isAllRound ? 0 : least - floor(least)
    const east = isAllRound ? 1 : west + greatest - least
    const south = max(0, <i32>(sqrt(nearest) * DISTANCE_SCALE) - 1)
    return i32x4(<i32>(west * TURN), south, <i32>(east * TURN) + 2, <i32>(farthest * DISTANCE_SCALE) + 2)
  }
}

/** From 0 to 1 in the order of the angle, and a half apart for opposite directions, which is all that is needed of it. */
function bearingOf(x: f64, y: f64): f64 {
  const share = x / (abs(x) + abs(y))
  return y >= 0 ? (1 - share) / 4 : (3 + share) / 4
}
