import type { Span } from '../../geometry/model.ts'
import type { ReaderOptions } from '../format.ts'
import type { JsonAccess } from './access.ts'
import type { Lists } from './coordinates.ts'

export interface JsonContext extends JsonAccess {
  options: ReaderOptions
}

/** Adds a position (`depth` 1), a list of them (2) or a list of lists (3) to the pool. Gives the runs that are not empty. */
export function readRuns(value: unknown, depth: number, context: JsonContext): Span[] {
  const { points } = context.builder
  let runs: Span[] = []
  const addRun = (lists: Lists): void => {
    const start = points.count
    lists.addPositions(depth === 1)
    if (points.count > start) runs.push([start, points.count])
  }
  context.withLists(value, (lists) => {
    runs = []
    if (depth === 3) lists.each(addRun)
    else addRun(lists)
  })
  context.flush()
  return runs
}
