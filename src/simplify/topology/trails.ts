// Draws a network of borders with few strokes of the pen, since each new path costs its style again.
import type { Arcs } from '../../kernel/source.ts'

/**
 * Trails that between them run along every one of `borders`.
 * A border or `outer` arc shorter than `retraceLength` may be gone over again, to save starting another trail.
 */
export function coverWithTrails(arcs: Arcs, borders: number[], outer: number[], retraceLength: number): number[][] {
  // A trail can only end at a node where an odd number of arcs meet, and one must end at each.
  const odd = new Set<number>()
  const flipEnds = (ref: number): void => {
    for (const node of [arcs.nodes[ref], arcs.nodes[ref ^ 1]]) if (!odd.delete(node)) odd.add(node)
  }
  borders.forEach(flipEnds)

  const edges = [...borders]
  const short = [...borders, ...outer].filter((ref) => arcs.lengths[ref >> 1] < retraceLength)
  for (const ref of short.sort((a, b) => arcs.lengths[a >> 1] - arcs.lengths[b >> 1])) {
    const [start, end] = [arcs.nodes[ref], arcs.nodes[ref ^ 1]]
    if (start === end || odd.size <= 2 || !odd.has(start) || !odd.has(end)) continue
    flipEnds(ref)
    edges.push(ref)
  }
  return eulerTrails(arcs, edges, [...odd])
}

/** Hierholzer's algorithm, with every odd node tied to one imaginary node. Passing that node lifts the pen. */
function eulerTrails(arcs: Arcs, edges: number[], odd: number[]): number[][] {
  const imaginary = -1
  // Exit 2e leaves along edge e, and exit 2e + 1 comes back along it.
  const nodeOf = (exit: number): number => {
    const edge = exit >> 1
    if (edge >= edges.length) return exit & 1 ? odd[edge - edges.length] : imaginary
    return arcs.nodes[edges[edge] ^ (exit & 1)]
  }
  const exitCount = (edges.length + odd.length) * 2
  const firstExit = new Map<number, number>()
  const nextExit = new Int32Array(exitCount)
  for (let exit = exitCount - 1; exit >= 0; exit--) {
    nextExit[exit] = firstExit.get(nodeOf(exit)) ?? -1
    firstExit.set(nodeOf(exit), exit)
  }

  const isUsed = new Uint8Array(exitCount / 2)
  const trails: number[][] = []
  for (const start of [imaginary, ...firstExit.keys()]) {
    let trail: number[] | undefined
    const walked: number[] = []
    for (let node = start; ; ) {
      let exit = firstExit.get(node) ?? -1
      while (exit >= 0 && isUsed[exit >> 1]) exit = nextExit[exit]
      firstExit.set(node, exit)
      if (exit >= 0) {
        isUsed[exit >> 1] = 1
        walked.push(exit)
        node = nodeOf(exit ^ 1)
        continue
      }
      // Stuck: the way back is the finished trail, reversed.
      const back = walked.pop()
      if (back === undefined) break
      node = nodeOf(back)
      if (back >> 1 >= edges.length) trail = undefined
      else {
        if (!trail) trail = trails[trails.push([]) - 1]
        trail.push(edges[back >> 1] ^ (back & 1) ^ 1)
      }
    }
  }
  return trails
}
