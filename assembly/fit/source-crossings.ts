// Whether a crossing in the drawing was already in the source.
import { overlaps, pointBox, reachOf } from './box-tree'
import { stations } from './chains'
import { lats, xs } from './plane'
import { Contact, contact } from './segments'
import { hasWork, spendWork } from './work'

const BRUTE_FORCE_PAIRS = 32

/** Whether the outline from station a to b meets that from c to d at least as closely as `least`. */
export function outlinesMeet(a: i32, b: i32, c: i32, d: i32, least: Contact): bool {
  return meet(a, b, boxOf(a, b), c, d, boxOf(c, d), least)
}

function meet(a: i32, b: i32, first: v128, c: i32, d: i32, second: v128, least: Contact): bool {
  if (!overlaps(first, reachOf(second)) || !hasWork()) return false
  if (b - a < d - c) return meet(c, d, second, a, b, first, least)
  if (<i64>(b - a) * (d - c) > BRUTE_FORCE_PAIRS) {
    const middle = (a + b) >> 1
    return (
      meet(a, middle, boxOf(a, middle), c, d, second, least) || meet(middle, b, boxOf(middle, b), c, d, second, least)
    )
  }
  spendWork(BRUTE_FORCE_PAIRS)
  for (let i = a; i < b; i++) {
    const p = stations[i]
    const q = stations[i + 1]
    for (let j = c; j < d; j++) {
      const r = stations[j]
      const s = stations[j + 1]
      if (contact(xs[p], lats[p], xs[q], lats[q], xs[r], lats[r], xs[s], lats[s]) >= least) return true
    }
  }
  return false
}

function boxOf(from: i32, to: i32): v128 {
  spendWork(to - from)
  let box = i32x4.splat(i32.MAX_VALUE)
  for (let station = from; station <= to; station++) {
    box = i32x4.min_s(box, pointBox(xs[stations[station]], lats[stations[station]]))
  }
  return box
}
