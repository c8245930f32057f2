// One feature's snapped outline as a planar graph on the hot pixels. Where it runs both ways along an edge, it cancels.
import { filledSlice, record, Slice, slice } from '../../memory'
import { keyOf, sortKeys } from '../../spatial/sort'
import { SIDE } from '../grid'
import { Snapped } from './snap'
import { columnOf, rowOf } from './view'

const CORNERS = 4
const PERIMETER = SIDE * 4

/** Edge e has the halves 2e and 2e + 1, so `half ^ 1` runs the other way. A vertex is a hot pixel. */
@unmanaged
export class Graph {
  snapped: Snapped
  /** For each half: the vertex that it leaves, and the next half that leaves there, or -1. */
  origins: Slice<i32>
  siblings: Slice<i32>
  /** For each edge, how much greater the winding number is on the left of its even half than on the right. */
  weights: Slice<i32>
  halfCount: i32
  /** For each vertex, a half that leaves it, or -1. */
  firstHalves: Slice<i32>
  /** For sorting: room for a segment's bends, or the vertices on the perimeter. */
  keys: Slice<i64>

  static over(snapped: Snapped, segmentCount: i32): Graph {
    const graph = record<Graph>()
    const edges = maxEdges(snapped, segmentCount)
    graph.snapped = snapped
    graph.origins = slice<i32>(edges * 2)
    graph.siblings = slice<i32>(edges * 2)
    graph.weights = slice<i32>(edges)
    graph.firstHalves = filledSlice<i32>(snapped.pixels.count + CORNERS, 255)
    graph.keys = slice<i64>(PERIMETER + CORNERS)
    return graph
  }

  @inline
  pixelOf(half: i32): i32 {
    return this.snapped.pixels.values[this.origins[half]]
  }

  @inline
  weightOf(half: i32): i32 {
    return half & 1 ? -this.weights[half >> 1] : this.weights[half >> 1]
  }

  clear(): void {
    for (let half = 0; half < this.halfCount; half++) this.firstHalves[this.origins[half]] = -1
    this.halfCount = 0
  }

  addSegments(first: i32, end: i32): void {
    const snapped = this.snapped
    const pixels = snapped.pixels.values
    for (let at = first; at < end; at++) {
      const segment = snapped.segments[at]
      let from = segment.from
      let count = 0
      for (let bend = segment.firstBend; bend >= 0; bend = snapped.bends.nexts[bend]) {
        const hot = snapped.bends.values[bend]
        const steps =
          abs(columnOf(pixels[hot]) - columnOf(pixels[from])) + abs(rowOf(pixels[hot]) - rowOf(pixels[from]))
        this.keys[count++] = keyOf(steps, hot)
      }
      if (count > 1) sortKeys(this.keys, count)
      for (let bend = 0; bend <= count; bend++) {
        const to = bend < count ? <i32>this.keys[bend] : segment.to
        this.addEdge(from, to, 1)
        from = to
      }
    }
  }

  /** Joins the ends that clipping left, clockwise round the perimeter, starting with a weight of `passes`. */
  closeAlongPerimeter(passes: i32): void {
    let count = 0
    for (let half = 0; half < this.halfCount; half++) {
      const place = placeOnPerimeter(this.pixelOf(half))
      if (place >= 0 && this.firstHalves[this.origins[half]] === half)
        this.keys[count++] = keyOf(place, this.origins[half])
    }
    if (count === 0 && passes === 0) return
    for (let corner = 0; corner < CORNERS; corner++) {
      const pixel = (((corner & 1) * SIDE) << 16) | ((corner >> 1) * SIDE)
      this.keys[count++] = keyOf(placeOnPerimeter(pixel), this.snapped.heat(pixel))
    }
    sortKeys(this.keys, count)
    for (let at = 0; at < count; at++) {
      const vertex = <i32>this.keys[at]
      let surplus = <i32>this.keys[0] === vertex ? passes : 0
      for (let half = this.firstHalves[vertex]; half >= 0; half = this.siblings[half]) surplus -= this.weightOf(half)
      if (surplus !== 0) this.addEdge(vertex, <i32>this.keys[(at + 1) % count], surplus)
    }
  }

  private addEdge(from: i32, to: i32, weight: i32): void {
    if (from === to) return
    for (let half = this.firstHalves[from]; half >= 0; half = this.siblings[half]) {
      this.snapped.work++
      if (this.origins[half ^ 1] !== to) continue
      this.weights[half >> 1] += half & 1 ? -weight : weight
      return
    }
    this.weights[this.halfCount >> 1] = weight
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

/** The most edges that a feature can have. */
function maxEdges(snapped: Snapped, segmentCount: i32): i32 {
  const inside = segmentCount + snapped.bends.count
  return inside + min(inside * 2, PERIMETER) + CORNERS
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
