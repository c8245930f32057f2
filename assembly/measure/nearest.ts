// The distance from a point to the nearest segment of a tree.
import { dot, leastLane, leastOfFour, loadFour } from '../lanes'
import { Points } from '../simplify/source/source'
import { BoxTree } from '../spatial/box-tree'
import { squaredDistances } from '../spatial/segments'

/** In a scribble every box holds every point. Giving up early can only overstate a distance. */
const MAX_LEAVES = 96

@unmanaged
export class Nearest {
  tree: BoxTree
  /** The nearest leaf. The next point is usually close by, so its search starts there. */
  leaf: i32
  /** Its nearest segment. */
  segment: i32
  private x: i32
  private y: i32
  private best: f32
  private enough: f32
  private leavesLeft: i32

  /** Any distance within `enough` ends the search. */
  distanceFrom(x: i32, y: i32, enough: f32): f32 {
    const hint = this.leaf
    this.x = x
    this.y = y
    this.best = Infinity
    this.enough = enough * enough
    this.leavesLeft = MAX_LEAVES
    this.searchLeaf(hint)
    if (this.best > this.enough) this.searchTree(hint)
    return sqrt(this.best)
  }

  /**
   * The first of some points that may be over `reach` from the tree, or outside a band of y. Most are close to the segment
   * that the one before them was, or to one beside it, so they are passed over four at a time.
   */
  firstBeyond(points: Points, at: i32, last: i32, reach: f32, bottom: i32, top: i32): i32 {
    const tree = this.tree
    const one = f32x4.splat(1)
    const limit = f32x4.splat(reach * reach)
    const first = tree.firstPoint(this.leaf)
    const end = max(first + 1, tree.lastPoint(this.leaf))
    for (let segment = this.segment, misses = 0; at <= last && misses < 3; ) {
      const next = min(segment + 1, tree.lastPoint(this.leaf))
      const dx = <f32>(tree.xs[next] - tree.xs[segment])
      const dy = <f32>(tree.ys[next] - tree.ys[segment])
      const inverse = f32x4.splat(1 / (dx * dx + dy * dy + 1))
      let passed = 4
      for (misses++; passed === 4 && at <= last; at += passed) {
        const ys = loadFour(points.ys, at)
        const x = f32x4.convert_i32x4_s(i32x4.sub(loadFour(points.xs, at), i32x4.splat(tree.xs[segment])))
        const y = f32x4.convert_i32x4_s(i32x4.sub(ys, i32x4.splat(tree.ys[segment])))
        const isFar = f32x4.gt(squaredDistances(x, y, f32x4.splat(dx), f32x4.splat(dy), inverse, one), limit)
        const isOutside = v128.or(i32x4.lt_s(ys, i32x4.splat(bottom)), i32x4.ge_s(ys, i32x4.splat(top)))
        passed = ctz(i32x4.bitmask(v128.or(isFar, isOutside)) | 16)
        if (passed > 0) {
          misses = 1
          this.segment = segment
        }
      }
      segment = this.segment + (misses === 1 ? 1 : -1)
      if (segment >= end && misses++ === 1) segment -= 2
      if (segment < first || segment >= end) break
    }
    return at
  }

  /** Climbs from the latest leaf, since what is near in the tree is near on the map. */
  private searchTree(hint: i32): void {
    for (
      let child = hint + this.tree.nodeCount;
      child > 0 && this.best > this.enough && this.leavesLeft > 0;
      child = (child - 1) >> 2
    ) {
      const distances = this.distancesIn((child - 1) >> 2)
      const nearer = i32x4.bitmask(f32x4.lt(distances, f32x4.splat(this.best))) & ~(1 << ((child - 1) & 3))
      if (nearer !== 0) this.searchNode((child - 1) >> 2, distances, child)
    }
  }

  /** Squared, to each child's box. */
  @inline
  private distancesIn(node: i32): v128 {
    const boxes = this.tree.boxes
    const x = i32x4.splat(this.x)
    const y = i32x4.splat(this.y)
    const at = node * 16
    const dx = f32x4.convert_i32x4_s(
      i32x4.sub(i32x4.max_s(loadFour(boxes, at), i32x4.min_s(x, loadFour(boxes, at + 8))), x),
    )
    const dy = f32x4.convert_i32x4_s(
      i32x4.sub(i32x4.max_s(loadFour(boxes, at + 4), i32x4.min_s(y, loadFour(boxes, at + 12))), y),
    )
    return dot(dx, dy, dx, dy)
  }

  /** Nearest child first. */
  private searchNode(node: i32, distances: v128, skipped: i32): void {
    const tree = this.tree
    const end = tree.nodeCount + tree.leafCount
    while (true) {
      const least = leastOfFour(distances)
      if (f32x4.extract_lane(least, 0) >= this.best) return
      const isLeast = f32x4.eq(distances, least)
      for (let lanes = i32x4.bitmask(isLeast); lanes !== 0; lanes &= lanes - 1) {
        const child = node * 4 + 1 + ctz(lanes)
        if (child === skipped) continue
        if (child < tree.nodeCount) this.searchNode(child, this.distancesIn(child), -1)
        else if (child < end) this.searchLeaf(child - tree.nodeCount)
        if (this.best <= this.enough || this.leavesLeft <= 0) return
      }
      distances = v128.bitselect(f32x4.splat(Infinity), distances, isLeast)
    }
  }

  /** Four segments at a time. Differences are taken as integers, so single precision loses nothing. */
  private searchLeaf(leaf: i32): void {
    const tree = this.tree
    const first = tree.firstPoint(leaf)
    const lasts = i32x4.splat(tree.lastPoint(leaf) - first)
    const one = f32x4.splat(1)
    let least = i32x4.splat(i32.MAX_VALUE)
    for (let start = 0, count = max(1, tree.lastPoint(leaf) - first); start < count; start += 4) {
      const at = first + start
      const lanes = i32x4.add(i32x4.splat(start), i32x4(0, 1, 2, 3))
      const isSegment = i32x4.lt_s(lanes, lasts)
      const ax = loadFour(tree.xs, at)
      const ay = loadFour(tree.ys, at)
      const dx = f32x4.convert_i32x4_s(v128.and(i32x4.sub(loadFour(tree.xs, at + 1), ax), isSegment))
      const dy = f32x4.convert_i32x4_s(v128.and(i32x4.sub(loadFour(tree.ys, at + 1), ay), isSegment))
      const x = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(this.x), ax))
      const y = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(this.y), ay))
      const distances = squaredDistances(x, y, dx, dy, f32x4.div(one, f32x4.pmax(one, dot(dx, dy, dx, dy))), one)
      // Floats that are not negative compare as integers do. The lowest bits are given up to say which segment it is.
      const tagged = v128.or(v128.and(distances, i32x4.splat(-16)), lanes)
      least = v128.bitselect(least, i32x4.min_s(least, tagged), i32x4.gt_s(lanes, lasts))
    }
    const found = leastLane(least)
    if (reinterpret<f32>(found & -16) < this.best) {
      this.best = reinterpret<f32>(found & -16)
      this.leaf = leaf
      this.segment = first + (found & 15)
    }
    this.leavesLeft--
  }
}
