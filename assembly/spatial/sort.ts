import { Slice } from '../memory'

/** Shell's method: most lists here have two or three entries, and the longest a few thousand. */
export function sortKeys(keys: Slice<i64>, count: i32): void {
  let gap = 1
  while (gap * 9 < count) gap = gap * 3 + 1
  for (; gap > 0; gap /= 3) {
    for (let at = gap; at < count; at++) {
      const key = keys[at]
      let to = at
      for (; to >= gap && keys[to - gap] > key; to -= gap) keys[to] = keys[to - gap]
      keys[to] = key
    }
  }
}

/**
 * A key that sorts by `order`, and has `value` in its lower half.
 * @inline
 */
export function keyOf(order: i32, value: i32): i64 {
  return ((<i64>order) << 32) | <i64>value
}
