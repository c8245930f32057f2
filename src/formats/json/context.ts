import type { ModelBuilder } from '../../geometry/builder.ts'
import type { ReadOptions } from '../format.ts'
import type { Lists } from './coordinates.ts'

/** What the readers of each kind of JSON work with, whether it came as text or as objects. */
export interface JsonContext {
  builder: ModelBuilder
  options: ReadOptions
  /** Lets `read` consume a member that holds coordinates. */
  withLists(value: unknown, read: (lists: Lists) => void): void
  /** A member as plain JSON values, with nothing left skipped. */
  resolve(value: unknown): unknown
  /** Needed before looking at the builder's points, or adding any other than through `Lists`. */
  flush(): void
}
