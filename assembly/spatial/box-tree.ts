// A packed tree of boxes over short runs of consecutive segments.
import { greatestLane, leastLane, loadFour } from '../lanes'
import { arenaTop, filledSlice, record, release, Slice, slice } from '../memory'

const LEAF_SEGMENTS = 8
/** With fewer leaves than this, the upper half of a Z-order key sorts them well enough. */
const FEW_LEAVES = 16384

/**
 * Numbered as a heap: the children of node n are 4n + 1 to 4n + 4, and numbers from `nodeCount` on are leaves.
 * A node holds its children's boxes, a lane each, in four vectors: least x, least y, greatest x, greatest y.
 */
@unmanaged
export class BoxTree {
  xs: Slice<i32>
  ys: Slice<i32>
  boxes: Slice<i32>
  nodeCount: i32
  /** A leaf's first point and its count of segments share an entry. */
  leaves: Slice<i32>
  leafCount: i32
  /** The leaves that the latest search found, and the nodes that it looked at. */
  found: Slice<i32>
  visits: i32

  /** Run r covers the points `runs[2r]` to `runs[2r + 1]`, both included. One point is a segment of no length. */
  static over(xs: Slice<i32>, ys: Slice<i32>, runs: Slice<i32>, runCount: i32): BoxTree {
    const tree = record<BoxTree>()
    tree.xs = xs
    tree.ys = ys
    for (let run = 0; run < runCount; run++) tree.leafCount += leavesFor(runs[run * 2 + 1] - runs[run * 2])
    tree.nodeCount = max(1, (tree.leafCount + 1) / 3)
    tree.leaves = slice<i32>(tree.leafCount)
    tree.found = slice<i32>(tree.leafCount + tree.nodeCount + 1)
    for (let run = 0, leaf = 0; run < runCount; run++) {
      const last = runs[run * 2 + 1]
      for (let first = runs[run * 2], left = leavesFor(last - first); left > 0; left--) {
        tree.leaves[leaf++] = (first << 4) | min(LEAF_SEGMENTS, last - first)
        first += LEAF_SEGMENTS
      }
    }
    // Within one outline, neighbours in the list are already neighbours in space.
    if (runCount > 4) tree.sortLeaves()
    tree.fillBoxes()
    return tree
  }

  @inline
  firstPoint(leaf: i32): i32 {
    return this.leaves[leaf] >> 4
  }

  @inline
  lastPoint(leaf: i32): i32 {
    return (this.leaves[leaf] >> 4) + (this.leaves[leaf] & 15)
  }

  /** Fills `found` with the leaves whose boxes meet this one, and gives their count. */
  search(west: i32, south: i32, east: i32, north: i32): i32 {
    const queue = this.found
    const nodeCount = this.nodeCount
    let head = 0
    let tail = 1
    // Breadth first, so the queue is in order of number, and ends with nothing but leaves.
    for (queue[0] = 0; head < tail && queue[head] < nodeCount; head++) {
      const at = queue[head] * 16
      const isBefore = v128.or(
        i32x4.lt_s(loadFour(this.boxes, at + 8), i32x4.splat(west)),
        i32x4.lt_s(loadFour(this.boxes, at + 12), i32x4.splat(south)),
      )
      const isBeyond = v128.or(
        i32x4.gt_s(loadFour(this.boxes, at), i32x4.splat(east)),
        i32x4.gt_s(loadFour(this.boxes, at + 4), i32x4.splat(north)),
      )
      for (let lanes = i32x4.bitmask(v128.or(isBefore, isBeyond)) ^ 15; lanes !== 0; lanes &= lanes - 1) {
        queue[tail++] = (at >> 2) + 1 + ctz(lanes)
      }
    }
    this.visits = head
    for (let at = head; at < tail; at++) queue[at - head] = queue[at] - nodeCount
    return tail - head
  }

  searchNear(leaf: i32, margin: i32): i32 {
    const at = slotOf(this.nodeCount + leaf)
    const boxes = this.boxes
    return this.search(boxes[at] - margin, boxes[at + 4] - margin, boxes[at + 8] + margin, boxes[at + 12] + margin)
  }

  /** Along a Z-order curve, by radix. Each entry has its key in its upper half. */
  private sortLeaves(): void {
    const mark = arenaTop()
    const count = this.leafCount
    let from = slice<u64>(count)
    let to = slice<u64>(count)
    let reach = 0xffff
    for (let leaf = 0; leaf < count; leaf++) reach |= this.xs[this.firstPoint(leaf)] | this.ys[this.firstPoint(leaf)]
    const shift = 16 - clz(reach)
    for (let leaf = 0; leaf < count; leaf++) {
      const point = this.firstPoint(leaf)
      const key = spreadBits(this.xs[point] >>> shift) | (spreadBits(this.ys[point] >>> shift) << 1)
      from[leaf] = ((<u64>key) << 32) | <u32>this.leaves[leaf]
    }
    for (let bit: u64 = count < FEW_LEAVES ? 48 : 32; bit < 64; bit += 8) {
      const starts = filledSlice<i32>(257, 0)
      for (let leaf = 0; leaf < count; leaf++) starts[<i32>((from[leaf] >> bit) & 255) + 1] += 1
      for (let digit = 0; digit < 256; digit++) starts[digit + 1] += starts[digit]
      for (let leaf = 0; leaf < count; leaf++) {
        const digit = <i32>((from[leaf] >> bit) & 255)
        to[starts[digit]] = from[leaf]
        starts[digit] += 1
      }
      const spare = from
      from = to
      to = spare
    }
    for (let leaf = 0; leaf < count; leaf++) this.leaves[leaf] = <i32>from[leaf]
    release(mark)
  }

  private fillBoxes(): void {
    const boxes = slice<i32>(this.nodeCount * 16)
    this.boxes = boxes
    for (let child = this.nodeCount * 4; child > 0; child--) {
      const at = slotOf(child)
      const leaf = child - this.nodeCount
      for (let axis = 0; axis < 2; axis++) {
        const values = axis === 0 ? this.xs : this.ys
        let least = i32x4.splat(i32.MAX_VALUE)
        let greatest = i32x4.splat(i32.MIN_VALUE)
        if (leaf < 0) {
          least = loadFour(boxes, child * 16 + axis * 4)
          greatest = loadFour(boxes, child * 16 + axis * 4 + 8)
        } else if (leaf < this.leafCount) {
          const last = this.lastPoint(leaf)
          const isLong = last - this.firstPoint(leaf) >= 3
          for (let point = this.firstPoint(leaf); point <= last; point += isLong ? 4 : 1) {
            const four = isLong ? loadFour(values, min(point, last - 3)) : i32x4.splat(values[point])
            least = i32x4.min_s(least, four)
            greatest = i32x4.max_s(greatest, four)
          }
        }
        boxes[at + axis * 4] = leastLane(least)
        boxes[at + axis * 4 + 8] = greatestLane(greatest)
      }
    }
  }
}

/**
 * Where a child's least x is, in its parent's node.
 * @inline
 */
function slotOf(child: i32): i32 {
  return ((child - 1) >> 2) * 16 + ((child - 1) & 3)
}

/** @inline */
function leavesFor(segments: i32): i32 {
  return max(1, (segments + LEAF_SEGMENTS - 1) / LEAF_SEGMENTS)
}

/**
 * Sixteen bits, with a zero after each.
 * @inline
 */
function spreadBits(value: u32): u32 {
  value = (value | (value << 8)) & 0x00ff00ff
  value = (value | (value << 4)) & 0x0f0f0f0f
  value = (value | (value << 2)) & 0x33333333
  return (value | (value << 1)) & 0x55555555
}
