/** To so many decimal places, or as it is if none are given. */
export function roundTo(value: number, digits: number | undefined): number {
  return digits === undefined ? value : Number(value.toFixed(digits))
}

/** Whether rounding to so many decimal places would change nothing. */
export function isOnGrid(values: Float64Array, digits: number): boolean {
  const factor = 10 ** digits
  for (let at = 0; at < values.length; at++) {
    if (Math.round(values[at] * factor) / factor !== values[at]) return false
  }
  return true
}
