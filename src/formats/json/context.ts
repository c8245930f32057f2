import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Span } from '../../geometry/model.ts'
import type { ReaderOptions } from '../format.ts'
import type { Lists } from './coordinates.ts'

/** What the readers of each kind of JSON work with, whether it came as text or as objects. */
export interface JsonContext {
  builder: ModelBuilder
  options: ReaderOptions
  /** Lets `read` consume a member that holds coordinates. If it fails, it may be undone and called once more. */
  withLists(value: unknown, read: (lists: Lists) => void): void
  /** A member of `features`, parsed if it was skipped. */
  feature(value: unknown): unknown
  /** A member as plain JSON values, with nothing left skipped. */
  resolve(value: unknown): unknown
  /** Needed before looking at the builder's points, or adding any other than through `Lists`. */
  flush(): void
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
