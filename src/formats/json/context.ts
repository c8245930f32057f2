import { unlessRefused, ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { IntList } from '../../geometry/int-list.ts'
import type { Span } from '../../geometry/model.ts'
import type { Scanner } from '../../kernel/scanner.ts'
import { runsEndingAt } from '../bare-points.ts'
import type { ReaderOptions } from '../format.ts'
import type { JsonAccess } from './access.ts'
import { ArrayLists, type Lists, SkippedArray, TextLists } from './coordinates.ts'
import { isObject, JsonCursor } from './cursor.ts'
import { outliner, SkippedFeature } from './outline.ts'

export interface JsonContext extends JsonAccess {
  options: ReaderOptions
}

/** For the outline of text that the cursor and the scanner have open. */
export function textContext(
  cursor: JsonCursor,
  scanner: Scanner,
  builder: ModelBuilder,
  options: ReaderOptions,
): JsonContext {
  const { bytes } = cursor
  const lists = new TextLists(cursor, scanner, builder)
  // Its own cursor, as the first has counted these values already.
  const again = new JsonCursor(bytes, builder)
  const outline = outliner(again, scanner)
  const context: JsonContext = {
    builder,
    options,
    flush: () => scanner.flush(),
    feature(value) {
      if (!(value instanceof SkippedFeature)) return value
      again.at = value.start
      return outline()
    },
    withLists(value, read) {
      if (!(value instanceof SkippedArray)) {
        scanner.flush()
        return read(new ArrayLists(value, builder))
      }
      const mark = builder.mark()
      try {
        cursor.at = value.start
        read(lists)
        if (cursor.at < value.end) throw cursor.unexpected('the end of the coordinates')
      } catch (error) {
        // The scanner takes strict JSON alone. The slower parser also takes the usual slips, such as a last comma.
        const isMended =
          error instanceof ZetlandError &&
          error.code === 'syntax-error' &&
          unlessRefused(() => {
            builder.rollBack(mark)
            const lenient = new JsonCursor(bytes, builder)
            lenient.at = value.start
            read(new ArrayLists(lenient.value(1), builder))
            cursor.at = lenient.at
            return lenient.at >= value.end
          })
        if (!isMended) throw error
      }
    },
    resolve(value) {
      if (Array.isArray(value)) return value.map(context.resolve)
      if (value instanceof SkippedFeature) return context.resolve(context.feature(value))
      if (!isObject(value)) return value
      if (!(value instanceof SkippedArray)) {
        return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, context.resolve(member)]))
      }
      cursor.at = value.start
      return cursor.value(1)
    },
  }
  return context
}

export function valueContext(builder: ModelBuilder, options: ReaderOptions): JsonContext {
  return {
    builder,
    options,
    flush: () => undefined,
    withLists: (lists, read) => read(new ArrayLists(lists, builder)),
    feature: (member) => member,
    resolve: (member) => member,
  }
}

/** Adds a position (`depth` 1), a list of them (2) or a list of lists (3) to the pool. Gives the runs that are not empty. */
export function readRuns(value: unknown, depth: number, context: JsonContext): Iterable<Span> {
  const { points } = context.builder
  const first = points.count
  const ends = new IntList()
  const addRun = (lists: Lists): void => {
    const start = points.count
    lists.addPositions(depth === 1)
    if (points.count > start) ends.push(points.count - first)
  }
  context.withLists(value, (lists) => {
    ends.length = 0
    if (depth === 3) lists.each(addRun)
    else addRun(lists)
  })
  context.flush()
  return runsEndingAt(ends.view(), first)
}
