import type { Scanner } from '../../kernel/scanner.ts'
import { checkDepth } from '../../limits.ts'
import { SkippedArray } from './coordinates.ts'
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  isObject,
  type JsonCursor,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './cursor.ts'

const COORDINATE_KEYS = new Set(['coordinates', 'rings', 'paths', 'points', 'arcs'])
const STRUCTURE_KEYS = new Set(['features', 'geometry', 'geometries', 'geojson', 'layers'])
/** A feature, its geometry, and a member of a collection. */
const OBJECTS_PER_FEATURE = 3
/** Parsed features weigh several times their text, so later ones are let go, and parsed again when their turn comes. */
const MAX_HELD_FEATURES = 8192

export class SkippedFeature {
  readonly start: number

  constructor(start: number) {
    this.start = start
  }
}

/** Parses one or more JSON documents in a row, with a SkippedArray in place of each geometry's coordinates. */
export function readOutline(cursor: JsonCursor, scanner: Scanner): unknown[] {
  const outline = outliner(cursor, scanner)
  const documents: unknown[] = []
  do {
    const first = cursor.peek()
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) throw cursor.unexpected('"{" or "["')
    cursor.limits.checkFeatures(documents.push(outline()))
    cursor.take(COMMA)
  } while (cursor.peek() >= 0)
  return documents
}

/** Gives a function that parses the value at the cursor. */
export function outliner(cursor: JsonCursor, scanner: Scanner): () => unknown {
  let objects = 0

  const node = (depth: number): unknown => {
    checkDepth(depth)
    if (cursor.peek() !== OPEN_OBJECT) return cursor.value(depth)
    cursor.limits.checkFeatures(Math.floor(++objects / OBJECTS_PER_FEATURE))
    return cursor.object((key) => {
      const first = cursor.peek()
      if (key === 'type' && first === QUOTE) return cursor.name()
      if (STRUCTURE_KEYS.has(key)) return first === OPEN_ARRAY ? nodes(depth + 1, key === 'features') : node(depth + 1)
      if (first === OPEN_ARRAY && COORDINATE_KEYS.has(key))
        return skipNumbers(cursor, scanner) ?? cursor.value(depth + 1)
      return cursor.value(depth + 1)
    })
  }

  const nodes = (depth: number, areFeatures = false): unknown[] => {
    const items: unknown[] = []
    cursor.array(() => {
      const start = cursor.at
      const item = node(depth + 1)
      const isSkipped =
        areFeatures && items.length >= MAX_HELD_FEATURES && hasFeatureType(items[0]) && hasFeatureType(item)
      cursor.limits.checkFeatures(items.push(isSkipped ? new SkippedFeature(start) : item))
    })
    return items
  }

  return () => (cursor.peek() === OPEN_ARRAY ? nodes(1) : node(1))
}

function hasFeatureType(item: unknown): boolean {
  return isObject(item) && item.type === 'Feature'
}

/**
 * Passes an array of nothing but numbers without reading it: it must end just before the next member's name or its
 * object's brace. If the text stops first, reading the array will say where. Gives nothing for any other array.
 */
function skipNumbers(cursor: JsonCursor, scanner: Scanner): SkippedArray | undefined {
  const { bytes, at: start } = cursor
  const next = scanner.skipJsonNumbers(start)
  let end = next
  while (bytes[end - 1] <= 0x20) end--
  if (bytes[next] === QUOTE && bytes[end - 1] === COMMA) {
    for (end--; bytes[end - 1] <= 0x20; ) end--
    cursor.at = next
    cursor.string()
    const isName = cursor.peek() === COLON
    cursor.at = start
    if (!isName) return undefined
  } else if (bytes[next] !== CLOSE_OBJECT && next < bytes.length) {
    return undefined
  }
  if (next >= bytes.length) cursor.at = next
  else if (bytes[end - 1] === CLOSE_ARRAY) cursor.at = end
  else return undefined
  return new SkippedArray(start, end)
}
