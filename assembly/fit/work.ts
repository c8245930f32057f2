// Clocks stand still in a Worker, so searches that tangled input could make quadratic are bounded by a count.

let remaining: i64 = 0

export function allowWork(steps: i64): void {
  remaining = steps
}

/** @inline */
export function spendWork(steps: i32): void {
  remaining -= steps
}

/** @inline */
export function hasWork(): bool {
  return remaining > 0
}
