// The distance from a point to the nearest segment of a tree.
import { dot, leastOfFour, loadFour } from '../lanes'
import { BoxTree, LEAF_SEGMENTS } from '../spatial/box-tree'
import { squaredDistances } from '../spatial/segments'

/** In a scribble every box holds every point. Giving up early can only overstate a distance. */
const MAX_LEAVES = 96

@unmanaged
export class Nearest {
  tree: BoxTree
  /** The nearest leaf. The next point is usually close by, so its search starts there. */
  leaf: i32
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
    if (this.best > this.enough) this.searchNode(0, hint + this.tree.nodeCount)
    return sqrt(this.best)
  }

  /** Nearest child first. */
  private searchNode(node: i32, skipped: i32): void {
    const tree = this.tree
    const x = i32x4.splat(this.x)
    const y = i32x4.splat(this.y)
    const at = node * 16
    const dx = f32x4.convert_i32x4_s(
      i32x4.sub(i32x4.max_s(loadFour(tree.boxes, at), i32x4.min_s(x, loadFour(tree.boxes, at + 8))), x),
    )
    const dy = f32x4.convert_i32x4_s(
      i32x4.sub(i32x4.max_s(loadFour(tree.boxes, at + 4), i32x4.min_s(y, loadFour(tree.boxes, at + 12))), y),
    )
    let distances = dot(dx, dy, dx, dy)
    const end = tree.nodeCount + tree.leafCount
    while (true) {
      const least = leastOfFour(distances)
      if (f32x4.extract_lane(least, 0) >= this.best) return
      const isLeast = f32x4.eq(distances, least)
      for (let lanes = i32x4.bitmask(isLeast); lanes !== 0; lanes &= lanes - 1) {
        const child = node * 4 + 1 + ctz(lanes)
        if (child < tree.nodeCount) this.searchNode(child, skipped)
        else if (child !== skipped && child < end) this.searchLeaf(child - tree.nodeCount)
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
    let least = f32x4.splat(Infinity)
    for (let start = 0; start < LEAF_SEGMENTS; start += 4) {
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
      least = v128.bitselect(least, f32x4.pmin(least, distances), i32x4.gt_s(lanes, lasts))
    }
    const distance = f32x4.extract_lane(leastOfFour(least), 0)
    this.leaf = select<i32>(leaf, this.leaf, distance < this.best)
    this.best = select<f32>(distance, this.best, distance < this.best)
    this.leavesLeft--
  }
}
