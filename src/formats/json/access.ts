import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Lists } from './coordinates.ts'

/** What the readers of each kind of JSON work with, whether it came as text or as objects. */
export interface JsonAccess {
  builder: ModelBuilder
  /** Lets `read` consume a member that holds coordinates. If it fails, it may be undone and called once more. */
  withLists(value: unknown, read: (lists: Lists) => void): void
  /** A member of `features`, parsed if it was skipped. */
  feature(value: unknown): unknown
  /** A member as plain JSON values, with nothing left skipped. */
  resolve(value: unknown): unknown
  /** Needed before looking at the builder's points, or adding any other than through `Lists`. */
  flush(): void
}
