// A packed tree of boxes over short runs of consecutive segments.
import { arenaTop, filledSlice, record, release, Slice, slice } from '../memory'

export const LEAF_SEGMENTS = 8
export const FANOUT = 4
const MAX_LEVELS = 16

/** A box is one vector: min x, min y, minus max x, minus max y. The least of two boxes is then their union. */
@unmanaged
export class BoxTree {
  xs: Slice<i32>
  ys: Slice<i32>
  /** Leaves come first, then each level above. A leaf's first point and its segment count share an entry. */
  boxes: usize
  leaves: Slice<i32>
  leafCount: i32
  /** The first child of each node above the leaves, counted from `leafCount`. */
  children: Slice<i32>
  root: i32

  /** Run r covers the points `runs[2r]` to `runs[2r + 1]`, both included. One point is a segment of no length. */
  static over(xs: Slice<i32>, ys: Slice<i32>, runs: Slice<i32>, runCount: i32): BoxTree {
    const tree = record<BoxTree>()
    tree.xs = xs
    tree.ys = ys
    let count = 0
    for (let run = 0; run < runCount; run++) count += leavesFor(runs[run * 2 + 1] - runs[run * 2])
    tree.leafCount = count
    tree.leaves = slice<i32>(count)
    const upperNodes = count / (FANOUT - 1) + MAX_LEVELS * FANOUT * 2
    tree.children = slice<i32>(upperNodes)
    tree.boxes = changetype<usize>(slice<v128>(count + upperNodes))
    for (let run = 0, leaf = 0; run < runCount; run++) {
      const last = runs[run * 2 + 1]
      for (let first = runs[run * 2], left = leavesFor(last - first); left > 0; left--) {
        tree.leaves[leaf++] = (first << 4) | min(LEAF_SEGMENTS, last - first)
        first += LEAF_SEGMENTS
      }
    }
    if (runCount > FANOUT) tree.sortLeaves()
    tree.fillBoxes()
    return tree
  }

  @inline
  box(node: i32): v128 {
    return v128.load(this.boxes + ((<usize>node) << 4))
  }

  @inline
  firstPoint(leaf: i32): i32 {
    return this.leaves[leaf] >> 4
  }

  @inline
  lastPoint(leaf: i32): i32 {
    return (this.leaves[leaf] >> 4) + (this.leaves[leaf] & 15)
  }

  /** A node has FANOUT children in a row. Those that pad a level have boxes that nothing reaches. */
  @inline
  firstChild(node: i32): i32 {
    return this.children[node - this.leafCount]
  }

  /** Along a Z-order curve, by radix. Within one outline, neighbours in the list are already neighbours in space. */
  private sortLeaves(): void {
    const mark = arenaTop()
    const count = this.leafCount
    let reach = 1
    for (let leaf = 0; leaf < count; leaf++)
      reach |= max(0, this.xs[this.firstPoint(leaf)]) | max(0, this.ys[this.firstPoint(leaf)])
    const shift = max(0, 24 - clz(reach))
    let from = this.leaves
    let to = slice<i32>(count)
    for (let pass = 0; pass < 2; pass++) {
      const starts = filledSlice<i32>(257, 0)
      for (let leaf = 0; leaf < count; leaf++) {
        const cell = this.cellOf(from[leaf], shift + pass * 4) + 1
        starts[cell] = starts[cell] + 1
      }
      for (let cell = 0; cell < 256; cell++) starts[cell + 1] = starts[cell + 1] + starts[cell]
      for (let leaf = 0; leaf < count; leaf++) {
        const cell = this.cellOf(from[leaf], shift + pass * 4)
        to[starts[cell]] = from[leaf]
        starts[cell] = starts[cell] + 1
      }
      const spare = from
      from = to
      to = spare
    }
    release(mark)
  }

  @inline
  private cellOf(entry: i32, shift: i32): i32 {
    return (
      spreadNibble(max(0, this.xs[entry >> 4]) >> shift) | (spreadNibble(max(0, this.ys[entry >> 4]) >> shift) << 1)
    )
  }

  private fillBoxes(): void {
    for (let leaf = 0; leaf < this.leafCount; leaf++) {
      let box = i32x4.splat(i32.MAX_VALUE)
      for (let point = this.firstPoint(leaf), last = this.lastPoint(leaf); point <= last; point++) {
        box = i32x4.min_s(box, pointBox(this.xs[point], this.ys[point]))
      }
      v128.store(this.boxes + ((<usize>leaf) << 4), box)
    }
    let start = 0
    let end = this.leafCount
    do {
      let next = end
      for (; (next - start) % FANOUT !== 0 || next === start; next++) {
        v128.store(this.boxes + ((<usize>next) << 4), i32x4.splat(i32.MAX_VALUE))
      }
      end = next
      for (let child = start; child < end; child += FANOUT) {
        const left = i32x4.min_s(this.box(child), this.box(child + 1))
        const right = i32x4.min_s(this.box(child + 2), this.box(child + 3))
        v128.store(this.boxes + ((<usize>next) << 4), i32x4.min_s(left, right))
        this.children[next++ - this.leafCount] = child
      }
      start = end
      end = next
    } while (end - start > 1)
    this.root = start
  }
}

/** @inline */
export function pointBox(x: i32, y: i32): v128 {
  return i32x4(x, y, -x, -y)
}

/**
 * A box turned round for `overlaps`: max x, max y, minus min x, minus min y.
 * @inline
 */
export function reachOf(box: v128): v128 {
  return i32x4.neg(v128.shuffle<i32>(box, box, 2, 3, 0, 1))
}

/** @inline */
export function overlaps(box: v128, reach: v128): bool {
  return !v128.any_true(i32x4.gt_s(box, reach))
}

/** @inline */
function leavesFor(segments: i32): i32 {
  return max(1, (segments + LEAF_SEGMENTS - 1) / LEAF_SEGMENTS)
}

/** @inline */
function spreadNibble(value: i32): i32 {
  return (value & 1) | ((value & 2) << 1) | ((value & 4) << 2) | ((value & 8) << 3)
}
