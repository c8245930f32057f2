// The one engine behind URLs and files. docs/fitting.md has its glossary.
import { rankPaths } from './budget/rank.ts'
import { spendBudget } from './budget/spend.ts'
import type { Simplified } from './finish.ts'
import type { Goal } from './goal.ts'
import type { Source } from './source.ts'
import { drawCoarsest, meetTolerance } from './tolerance.ts'
import { findPaths } from './topology/merge.ts'

/**
 * Simplifies a source, which `withSource` has loaded and cut into arcs. Whichever way it goes, the paths are joined into
 * chains, and those leave by `finish`: the exit that rounds, repairs, verifies and warns.
 */
export function simplify(source: Source, goal: Goal): Simplified {
  const paths = findPaths(source, goal)
  if (!('room' in goal)) return meetTolerance(source, paths, goal)
  const ranked = rankPaths(source, paths, goal)
  return spendBudget(source, paths, ranked, goal) ?? drawCoarsest(source, paths)
}
