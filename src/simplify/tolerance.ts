// The goals that need no weighing: a tolerance, every nth point, and as little as can be drawn.

import { isOnGrid } from '../geometry/rounding.ts'
import { finish, type Simplified } from './finish.ts'
import type { Sampling, Tolerance } from './goal.ts'
import type { Source } from './source.ts'
import { Chains } from './topology/chains.ts'
import { inhabitedHoles } from './topology/enclaves.ts'
import { type Paths, ROLE } from './topology/paths.ts'

/** Distances are measured between the kernel's integers. Two points that each lie up to a diagonal off add this. */
const UNITS_OF_DOUBT = 2 * Math.SQRT2

export function meetTolerance(source: Source, paths: Paths, goal: Tolerance | Sampling): Simplified {
  const shows = (path: number): boolean => {
    if ('every' in goal) return goal.shows(paths.ringOf(path), paths.partOf(path))
    return (
      paths.lengths[path] >= (goal.minLength ?? 0) ||
      (paths.shellOf(path) < 0 && !!goal.mainParts?.[paths.partOf(path)])
    )
  }
  const isKept = new Uint8Array(paths.count)
  for (let path = 0; path < paths.count; path++)
    isKept[path] = Number(shows(path) && (paths.shellOf(path) < 0 || isKept[paths.shellOf(path)]))
  if (!source.plane.isMap)
    for (const hole of inhabitedHoles(source, paths, (path) => isKept[path] === 1)) isKept[hole] = 1
  const listed = new Int32Array(paths.count).map((_, path) => path).filter((path) => isKept[path])
  return draw(source, new Chains(paths, listed, { keepsStarts: true, isLoose: !source.arcs.areShared }), goal)
}

/** The longest shell or line alone. It is the same whatever the budget, so the length that it needs is sure to work. */
export function drawCoarsest(source: Source, paths: Paths): Simplified {
  const lengthOf = (path: number): number => {
    const role = paths.roleOf(path)
    return role === ROLE.hole || role === ROLE.trail || paths.underlays.has(path) ? -1 : paths.lengths[path]
  }
  const longest = paths.lengths
    .subarray(0, paths.count)
    .reduce((best, _, path) => (lengthOf(path) > lengthOf(best) ? path : best), 0)
  const chains = new Chains(paths, paths.count > 0 ? [longest] : [], {
    keepsStarts: !source.plane.isMap,
    isLoose: true,
  })
  return draw(source, chains, { tolerance: Infinity })
}

function draw(source: Source, chains: Chains, goal: Tolerance | Sampling): Simplified {
  return source.kernel.scoped(() => {
    const loaded = chains.load(source)
    const rows = new Int32Array(chains.listed.length).map((_, row) => row)
    if ('every' in goal) {
      if (goal.every === 1) loaded.keepWithin(-1)
      else for (const row of rows) loaded.keepEvery(row, chains.paths.ringOf(chains.listed[row]), goal.every)
      return finish(source, chains, rows, chains.verticesOf(loaded, rows), {
        mends: 'nothing',
        isSampled: goal.every > 1,
      })
    }
    const { digits, step, perDegree } = source.plane
    const finest = digits + Math.log10(step)
    const isExact = goal.tolerance < 0 || isOnGrid((source.space.written ?? source.shapes).xy, digits)
    const tolerance = goal.tolerance - (isExact ? 0 : (UNITS_OF_DOUBT * perDegree) / 10 ** finest)
    loaded.keepWithin(tolerance)
    const vertices = chains.verticesOf(loaded, rows, goal.moves?.area)
    return finish(source, chains, rows, vertices, {
      mends: 'fully',
      tolerance: goal.moves?.reach ?? Math.max(0, tolerance),
    })
  })
}
