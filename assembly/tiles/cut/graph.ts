// One feature's snapped outline as a planar graph on the hot pixels. Where it runs both ways along an edge, it cancels.
import { loadFour, pinned, storeFour } from '../../lanes'
import { filledSlice, Records, record, records, Slice, slice } from '../../memory'
import { keyOf, sortKeys } from '../../spatial/sort'
import { SIDE } from '../grid'
import { Segment } from './segment'
import { Snapped } from './snapped'
import { columnOf, rowOf } from './view'

const CORNERS = 4
const PERIMETER = SIDE * 4
/** Longer edges would make fewer, but a ray has to look at the whole of each that it nears. */
const MAX_EDGE_STEPS = 32

/** A stretch of the outline that meets nothing between its ends. */
@unmanaged
export class Edge {
  /** Its places in `Graph.pixels`. */
  first: i32
  last: i32
  /** How much greater the winding number is on the left of its even half than on the right. */
  weight: i32
  /** What its even half adds to a ring's doubled area. A whole ring's fits, so the sums may overflow on the way. */
  area: i32
  /** The corners of its box, as pixels. */
  least: i32
  greatest: i32
}

/** Edge e has the halves 2e and 2e + 1, so `half ^ 1` runs the other way. A vertex is a hot pixel. */
@unmanaged
export class Graph {
  snapped: Snapped
  edges: Records<Edge>
  /** The outline's steps: as hot pixels while it is being followed, and then as pixels. */
  pixels: Slice<i32>
  pixelCount: i32
  /** For each half: the vertex that it leaves, and the next half that leaves there, or -1. */
  origins: Slice<i32>
  siblings: Slice<i32>
  halfCount: i32
  /** Edges from this half on run clockwise round the perimeter, so they have nothing on their right. */
  firstOnPerimeter: i32
  /** For each vertex, a half that leaves it, or -1. */
  firstHalves: Slice<i32>
  /** For each hot pixel, `stamp` if this outline comes to it once, and one more if it must be a vertex. */
  visits: Slice<i32>
  stamp: i32
  /** For sorting: room for a segment's bends, or the vertices on the perimeter. */
  keys: Slice<i64>

  static over(snapped: Snapped, segmentCount: i32): Graph {
    const graph = record<Graph>()
    // The most that one feature has. A twin has its bends too.
    let steps = 0
    for (let at = 0, own = 0, segments = snapped.segments; at < segmentCount; at++) {
      const segment = segments[at]
      if (segment.twin !== 0) segment.firstBend = changetype<Segment>(segment.twin).firstBend
      own = at === segment.firstOfFeature ? 1 : own + 1
      for (let bend = segment.firstBend; bend >= 0; bend = snapped.bends.nexts[bend]) own++
      steps = max(steps, own)
    }
    const edges = steps + min(steps * 2, PERIMETER) + CORNERS
    graph.snapped = snapped
    graph.edges = records<Edge>(edges)
    graph.pixels = slice<i32>(edges * 2)
    graph.origins = slice<i32>(edges * 2)
    graph.siblings = slice<i32>(edges * 2)
    graph.firstHalves = filledSlice<i32>(snapped.pixels.count + CORNERS, 255)
    graph.visits = filledSlice<i32>(snapped.pixels.count + CORNERS, 0)
    graph.keys = slice<i64>(PERIMETER + CORNERS)
    return graph
  }

  /** The pixel that is `steps` along a half. */
  @inline
  pixelOf(half: i32, steps: i32): i32 {
    const edge = this.edges[half >> 1]
    return this.pixels[half & 1 ? edge.last - steps : edge.first + steps]
  }

  /** Adds a half's pixels, but for its last, to a path with room for three more. Gives the path's new length. */
  @inline
  addTo(path: Slice<i32>, length: i32, half: i32): i32 {
    const edge = this.edges[half >> 1]
    const steps = edge.last - edge.first
    for (let step = 0; step < steps; step += 4) {
      let four = loadFour(this.pixels, half & 1 ? edge.last - step - 3 : edge.first + step)
      if (half & 1) four = v128.shuffle<i32>(four, four, 3, 2, 1, 0)
      storeFour(path, length + step, four)
    }
    return length + steps
  }

  @inline
  weightOf(half: i32): i32 {
    return half & 1 ? -this.edges[half >> 1].weight : this.edges[half >> 1].weight
  }

  /** Makes it the graph of the outline that it has followed. `passes` is the winding number outside the tile. */
  build(passes: i32): void {
    for (let half = 0; half < this.halfCount; half++) this.firstHalves[this.origins[half]] = -1
    this.halfCount = 0
    this.splitAtVertices()
    this.firstOnPerimeter = this.halfCount
    this.closeAlongPerimeter(passes)
  }

  /**
   * Lists the hot pixels that some segments go through. Where it jumps to one, that is inverted. Gives whether they make
   * one ring that never meets itself, which is valid as it is.
   */
  follow(first: i32, end: i32): bool {
    this.stamp += 2
    const segments = this.snapped.segments
    const steps = this.pixels
    const visits = this.visits
    const stamp = this.stamp
    let count = 0
    let pen = -1
    let meetings = 0
    for (let at = first; at < end; at++) {
      const segment = segments[at]
      const from = segment.from
      const to = segment.to
      if (from === to) continue
      if (from !== pen) {
        if (pen >= 0) visits[pen] = stamp + 1
        visits[from] = stamp + 1
        steps[count++] = ~from
        meetings++
      }
      if (segment.firstBend >= 0) {
        for (let bend = 0, bends = this.sortBends(segment); bend < bends; bend++) {
          meetings += visit(visits, stamp, <i32>this.keys[bend])
          steps[count++] = <i32>this.keys[bend]
        }
      }
      meetings += visit(visits, stamp, to)
      steps[count++] = pen = to
    }
    if (pen >= 0) visits[pen] = stamp + 1
    this.pixelCount = count
    return meetings === 2 && count > 3 && pen === ~steps[0]
  }

  /** Puts a segment's bends in `keys`, in order along it, and gives their count. */
  private sortBends(segment: Segment): i32 {
    const pixels = this.snapped.pixels.values
    const bends = this.snapped.bends
    const from = pixels[segment.from]
    let count = 0
    for (let bend = segment.firstBend; bend >= 0; bend = bends.nexts[bend]) {
      const hot = bends.values[bend]
      const distance = abs(columnOf(pixels[hot]) - columnOf(from)) + abs(rowOf(pixels[hot]) - rowOf(from))
      this.keys[count++] = keyOf(distance, hot)
    }
    if (count > 1) sortKeys(this.keys, count)
    return count
  }

  private splitAtVertices(): void {
    const steps = this.pixels
    const pixels = this.snapped.pixels.values
    const visits = this.visits
    const isVertex = this.stamp + 1
    for (let at = 0, from = 0, count = this.pixelCount; at < count; at++) {
      const first = at - 1
      let hot = steps[at]
      if (hot < 0) {
        from = ~hot
        steps[at] = pixels[from]
        continue
      }
      // The step before a jump is to a vertex.
      for (let last = first + MAX_EDGE_STEPS; ; hot = steps[++at]) {
        const pixel = pixels[hot]
        steps[at] = pixel
        if (at === last) break
        if (visits[hot] === isVertex) break
        if (isOnPerimeter(pixel)) break
      }
      this.addEdge(from, hot, first, at, 1)
      from = hot
    }
  }

  /** Joins the ends that clipping left, clockwise round the perimeter, starting with a weight of `passes`. */
  private closeAlongPerimeter(passes: i32): void {
    const pixels = this.snapped.pixels.values
    let count = 0
    for (let half = 0; half < this.halfCount; half++) {
      const vertex = this.origins[half]
      const place = placeOnPerimeter(pixels[vertex])
      if (place >= 0 && this.firstHalves[vertex] === half) this.keys[count++] = keyOf(place, vertex)
    }
    if (count === 0 && passes === 0) return
    for (let corner = 0; corner < CORNERS; corner++) {
      const pixel = (((corner & 1) * SIDE) << 16) | ((corner >> 1) * SIDE)
      this.keys[count++] = keyOf(placeOnPerimeter(pixel), this.snapped.heat(pixel))
    }
    sortKeys(this.keys, count)
    for (let at = 0; at < count; at++) {
      const vertex = <i32>this.keys[at]
      const next = <i32>this.keys[(at + 1) % count]
      let surplus = <i32>this.keys[0] === vertex ? passes : 0
      for (let half = this.firstHalves[vertex]; half >= 0; half = this.siblings[half]) surplus -= this.weightOf(half)
      if (surplus === 0 || next === vertex) continue
      this.pixels[this.pixelCount++] = pixels[vertex]
      this.pixels[this.pixelCount++] = pixels[next]
      this.addEdge(vertex, next, this.pixelCount - 2, this.pixelCount - 1, surplus)
    }
  }

  private addEdge(from: i32, to: i32, first: i32, last: i32, weight: i32): void {
    // A spike, out and back.
    if (from === to && last - first === 2) return
    // Only a single step can be taken twice: a longer edge has a pixel that is visited once.
    for (let half = last - first === 1 ? this.firstHalves[from] : -1; half >= 0; half = this.siblings[half]) {
      this.snapped.work++
      if (this.pixelOf(half, 1) !== this.pixels[last]) continue
      this.edges[half >> 1].weight += half & 1 ? -weight : weight
      return
    }
    const pixels = this.pixels
    const flip = pinned(i16x8(1, -1, 1, -1, 1, -1, 1, -1))
    const start = i32x4.splat(pixels[first])
    let least = start
    let greatest = start
    let areas = i32x4.splat(0)
    let left = i32x4.sub(i32x4.splat(last - first), i32x4(0, 1, 2, 3))
    for (let at = first; at < last; at += 4) {
      const isStep = i32x4.gt_s(left, i32x4.splat(0))
      const ends = v128.bitselect(loadFour(pixels, at + 1), start, isStep)
      const turned = i16x8.mul(v128.shuffle<i16>(ends, ends, 1, 0, 3, 2, 5, 4, 7, 6), flip)
      areas = i32x4.sub(areas, v128.and(i32x4.dot_i16x8_s(loadFour(pixels, at), turned), isStep))
      least = i16x8.min_s(least, ends)
      greatest = i16x8.max_s(greatest, ends)
      left = i32x4.sub(left, i32x4.splat(4))
    }
    least = i16x8.min_s(least, v128.shuffle<i32>(least, least, 2, 3, 0, 1))
    greatest = i16x8.max_s(greatest, v128.shuffle<i32>(greatest, greatest, 2, 3, 0, 1))
    areas = i32x4.add(areas, v128.shuffle<i32>(areas, areas, 2, 3, 0, 1))
    const edge = this.edges[this.halfCount >> 1]
    edge.first = first
    edge.last = last
    edge.weight = weight
    edge.area = i32x4.extract_lane(areas, 0) + i32x4.extract_lane(areas, 1)
    edge.least = i32x4.extract_lane(i16x8.min_s(least, i64x2.shr_u(least, 32)), 0)
    edge.greatest = i32x4.extract_lane(i16x8.max_s(greatest, i64x2.shr_u(greatest, 32)), 0)
    this.addHalf(from)
    this.addHalf(to)
  }

  @inline
  private addHalf(vertex: i32): void {
    this.origins[this.halfCount] = vertex
    this.siblings[this.halfCount] = this.firstHalves[vertex]
    this.firstHalves[vertex] = this.halfCount++
  }
}

/**
 * Clockwise from the north-west corner, or -1 if it is not on the perimeter.
 * @inline
 */
function placeOnPerimeter(pixel: i32): i32 {
  const column = columnOf(pixel)
  const row = rowOf(pixel)
  if (row === 0 || column === SIDE) return column + row
  return row === SIDE || column === 0 ? PERIMETER - column - row : -1
}

/** @inline */
function isOnPerimeter(pixel: i32): bool {
  return max(<u32>(columnOf(pixel) - 1), <u32>(rowOf(pixel) - 1)) >= <u32>(SIDE - 1)
}

/**
 * Gives 1 if the outline has been to this hot pixel before.
 * @inline
 */
function visit(visits: Slice<i32>, stamp: i32, hot: i32): i32 {
  const isMeeting = i32(visits[hot] >= stamp)
  visits[hot] = stamp + isMeeting
  return isMeeting
}
