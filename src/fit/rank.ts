// Decides which paths are worth considering, and in what order.
import { IntList } from '../geometry/int-list.ts'
import type { Source } from '../kernel/source.ts'
import type { Paths } from './paths.ts'
import { spreadOut } from './shortlist.ts'

/** Ranking looks at this many times the number of paths that could fit. */
const SHORTLIST_FACTOR = 2
const MIN_SHORTLIST = 256

export interface Ranked {
  path: number
  /** The error that drawing it saves, given those ranked before it. */
  gain: number
  /** The characters that it needs at its coarsest. */
  leastCost: number
}

export interface Ranking {
  /** How many paths could fit at most. */
  affordable: number
  isFilled(path: number): boolean
  leastCost(path: number): number
}

/** Best first, with every hole after its shell. */
export function rankPaths(source: Source, paths: Paths, { affordable, isFilled, leastCost }: Ranking): Ranked[] {
  const listed = shortlist(paths, Math.max(MIN_SHORTLIST, affordable * SHORTLIST_FACTOR))
  const refs = new IntList()
  const refOffsets = new Int32Array(listed.length + 1)
  for (const [index, path] of listed.entries()) {
    for (const ref of paths.refsOf(path)) refs.push(ref)
    refOffsets[index + 1] = refs.length
  }
  const column = (valueFor: (path: number) => number): Float64Array => new Float64Array(listed.map(valueFor))
  const costs = column(leastCost)
  const gains = column((path) => {
    const area = isFilled(path) ? Math.abs(paths.areas[path]) : 0
    return area ** 1.25
  })
  const order = source.rankPaths(
    refOffsets,
    refs.view(),
    column((path) => paths.lengths[path]),
    costs,
    gains,
  )

  const indexOfPath = new Map(listed.map((path, index) => [path, index]))
  const ranked = new Map<number, Ranked>()
  for (const index of order) {
    for (const each of [indexOfPath.get(paths.shellOf(listed[index])), index]) {
      if (each !== undefined)
        ranked.set(listed[each], { path: listed[each], gain: gains[each], leastCost: costs[each] })
    }
  }
  return [...ranked.values()]
}

/** The longest paths, and the longest of each region, so that a small remote island is among them. */
function shortlist(paths: Paths, limit: number): number[] {
  const { arcs, lengths, count } = paths
  if (count <= limit) return [...lengths.keys()]
  const xy = new Float32Array(count * 2)
  for (let path = 0; path < count; path++) {
    xy[path * 2] = arcs.x(paths.firstRefOf(path))
    xy[path * 2 + 1] = arcs.y(paths.firstRefOf(path))
  }
  const listed = new Set(spreadOut(xy, limit / 2, lengths))
  const threshold = new Float64Array(lengths).sort()[count - Math.floor(limit / 2)]
  for (let path = 0; path < count; path++) {
    if (lengths[path] > threshold || (lengths[path] === threshold && listed.size < limit)) listed.add(path)
  }
  for (const path of listed) if (paths.shellOf(path) >= 0) listed.add(paths.shellOf(path))
  return [...listed].sort((a, b) => a - b)
}
