// Rays cast west from an edge's first step, to learn what lies round it. Edges are filed by the bands of rows they span.
import { loadFour } from '../../lanes'
import { filledSlice, record, Slice, slice } from '../../memory'
import { Graph } from './graph'
import { columnOf, rowOf } from './view'

@unmanaged
export class Rays {
  graph: Graph
  /** Band b, of 2^`shift` rows from `north`, has the edges from `offsets[b]` up to `offsets[b + 1]`. */
  offsets: Slice<i32>
  edges: Slice<i32>
  shift: i32
  north: i32
  /** For each crossing that the latest ray made, the half that goes north there. */
  crossed: Slice<i32>

  /** Has more bands if there will be more rays. */
  static through(graph: Graph, rayCount: i32): Rays {
    const rays = record<Rays>()
    let south = 0
    let spanned = 0
    rays.graph = graph
    rays.north = i32.MAX_VALUE
    const edgeCount = graph.halfCount >> 1
    for (let index = 0; index < edgeCount; index++) {
      const edge = graph.edges[index]
      rays.north = min(rays.north, rowOf(edge.least))
      south = max(south, rowOf(edge.greatest))
      spanned += rowOf(edge.greatest) - rowOf(edge.least)
    }
    rays.shift = max(0, clz(rayCount * 2 + 1) - clz(south - rays.north))
    while (spanned >> rays.shift > graph.halfCount) rays.shift++
    const bands = rays.bandOf(south) + 1
    const offsets = filledSlice<i32>(bands + 1, 0)
    rays.offsets = offsets
    // The first pass counts, and the second fills each band from its end.
    for (let pass = 0; pass < 2; pass++) {
      for (let index = 0; index < edgeCount; index++) {
        const edge = graph.edges[index]
        if (rowOf(edge.greatest) === rowOf(edge.least) || edge.weight === 0) continue
        for (let band = rays.bandOf(rowOf(edge.least)); band <= rays.bandOf(rowOf(edge.greatest) - 1); band++) {
          offsets[band] += 1 - pass * 2
          if (pass === 1) rays.edges[offsets[band]] = index
        }
      }
      if (pass === 1) break
      for (let band = 0; band < bands; band++) offsets[band + 1] += offsets[band]
      rays.edges = slice<i32>(offsets[bands])
    }
    rays.crossed = slice<i32>(graph.pixelCount + 1)
    return rays
  }

  /** Fills `crossed`, and gives its count. The ray runs a hair south of the step's middle, and does not cross that step. */
  cast(half: i32): i32 {
    const graph = this.graph
    // Doubled, so that the middle is whole.
    const middle = graph.pixelOf(half, 0) + graph.pixelOf(half, 1)
    const x = columnOf(middle)
    const y = rowOf(middle)
    const band = this.bandOf(y >> 1)
    let count = 0
    for (let at = this.offsets[band], end = this.offsets[band + 1]; at < end; at++) {
      const index = this.edges[at]
      const edge = graph.edges[index]
      const isLevel = i32(rowOf(edge.greatest) * 2 > y) & i32(rowOf(edge.least) * 2 <= y)
      const isWest = i32(columnOf(edge.greatest) * 2 < x)
      if (isLevel & ~isWest & i32(columnOf(edge.least) * 2 <= x)) {
        count = this.crossSteps(index, x, y, count)
        continue
      }
      // An edge that is wholly to the west is as good as the straight way between its ends.
      const goesSouth = i32(rowOf(graph.pixels[edge.last]) * 2 > y)
      this.crossed[count] = index * 2 + goesSouth
      count += isWest & (goesSouth ^ i32(rowOf(graph.pixels[edge.first]) * 2 > y))
    }
    graph.snapped.work += this.offsets[band + 1] - this.offsets[band]
    return count
  }

  /** The winding number on a half's left: where the inside is, for a shell. */
  windingBeside(half: i32): i32 {
    const graph = this.graph
    const from = graph.pixelOf(half, 0)
    const to = graph.pixelOf(half, 1)
    const startsOnLeft = rowOf(to) === rowOf(from) ? to > from : rowOf(to) > rowOf(from)
    let winding = startsOnLeft ? 0 : graph.weightOf(half)
    for (let at = this.cast(half) - 1; at >= 0; at--) winding += graph.weightOf(this.crossed[at])
    return winding
  }

  /** Gives the new count of `crossed`. */
  private crossSteps(index: i32, x: i32, y: i32, count: i32): i32 {
    const graph = this.graph
    const edge = graph.edges[index]
    const steps = edge.last - edge.first
    const row = i32x4.splat(y >> 1)
    // A bit for each of its pixels, of which there are 33 at most.
    let areSouth: u64 = 0
    for (let at = 0; at <= steps; at += 4) {
      const rows = v128.and(loadFour(graph.pixels, edge.first + at), i32x4.splat(0xffff))
      areSouth |= (<u64>i32x4.bitmask(i32x4.gt_s(rows, row))) << at
    }
    graph.snapped.work += steps >> 2
    for (let left = (areSouth ^ (areSouth >> 1)) & (((<u64>1) << steps) - 1); left !== 0; left &= left - 1) {
      const from = graph.pixels[edge.first + <i32>ctz(left)] * 2
      const to = graph.pixels[edge.first + <i32>ctz(left) + 1] * 2
      const goesSouth = rowOf(to) > y
      const side =
        (columnOf(to) - columnOf(from)) * (y - rowOf(from)) - (rowOf(to) - rowOf(from)) * (x - columnOf(from))
      this.crossed[count] = index * 2 + i32(goesSouth)
      count += i32((goesSouth ? -side : side) > 0)
    }
    return count
  }

  @inline
  private bandOf(row: i32): i32 {
    return (row - this.north) >> this.shift
  }
}
