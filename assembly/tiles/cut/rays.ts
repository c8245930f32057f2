// Rays cast west from the middle of an edge, to learn what lies round it. Edges are filed by the bands of rows they span.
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
  /** The edges that the latest ray crossed, each as its half that goes north. */
  crossed: Slice<i32>

  /** Has more bands if there will be more rays. */
  static through(graph: Graph, rayCount: i32): Rays {
    const rays = record<Rays>()
    let south = 0
    let spanned = 0
    rays.graph = graph
    rays.north = i32.MAX_VALUE
    for (let half = 0; half < graph.halfCount; half++) {
      rays.north = min(rays.north, rowOf(graph.pixelOf(half)))
      south = max(south, rowOf(graph.pixelOf(half)))
      spanned += max(0, rowOf(graph.pixelOf(half)) - rowOf(graph.pixelOf(half ^ 1)))
    }
    while ((south - rays.north) >> rays.shift > rayCount / 2 || spanned >> rays.shift > graph.halfCount) rays.shift++
    const bands = rays.bandOf(south) + 1
    const offsets = filledSlice<i32>(bands + 1, 0)
    rays.offsets = offsets
    // The first pass counts, and the second fills each band from its end.
    for (let pass = 0; pass < 2; pass++) {
      for (let half = 0; half < graph.halfCount; half++) {
        const from = rowOf(graph.pixelOf(half))
        const to = rowOf(graph.pixelOf(half ^ 1))
        if (from <= to || graph.weights[half >> 1] === 0) continue
        for (let band = rays.bandOf(to); band <= rays.bandOf(from - 1); band++) {
          offsets[band] += 1 - pass * 2
          if (pass === 1) rays.edges[offsets[band]] = half
        }
      }
      if (pass === 1) break
      for (let band = 0; band < bands; band++) offsets[band + 1] += offsets[band]
      rays.edges = slice<i32>(offsets[bands])
    }
    rays.crossed = slice<i32>(graph.halfCount >> 1)
    return rays
  }

  /** Fills `crossed`, and gives its count. The ray runs a hair south of the middle, and does not cross its own edge. */
  cast(half: i32): i32 {
    const graph = this.graph
    // Doubled, so that the middle is whole.
    const middle = graph.pixelOf(half) + graph.pixelOf(half ^ 1)
    const x = columnOf(middle)
    const y = rowOf(middle)
    const band = this.bandOf(y >> 1)
    let count = 0
    for (let at = this.offsets[band]; at < this.offsets[band + 1]; at++) {
      const from = graph.pixelOf(this.edges[at]) * 2
      const to = graph.pixelOf(this.edges[at] ^ 1) * 2
      if (rowOf(from) <= y || rowOf(to) > y) continue
      const side =
        (columnOf(to) - columnOf(from)) * (y - rowOf(from)) - (rowOf(to) - rowOf(from)) * (x - columnOf(from))
      if (side > 0) this.crossed[count++] = this.edges[at]
    }
    graph.snapped.work += this.offsets[band + 1] - this.offsets[band]
    return count
  }

  /** The winding number on a half's left: where the inside is, for a shell. */
  windingBeside(half: i32): i32 {
    const graph = this.graph
    const from = graph.pixelOf(half)
    const to = graph.pixelOf(half ^ 1)
    const startsOnLeft = rowOf(to) === rowOf(from) ? to > from : rowOf(to) > rowOf(from)
    let winding = startsOnLeft ? 0 : graph.weightOf(half)
    for (let at = this.cast(half) - 1; at >= 0; at--) winding += graph.weightOf(this.crossed[at])
    return winding
  }

  @inline
  private bandOf(row: i32): i32 {
    return (row - this.north) >> this.shift
  }
}
