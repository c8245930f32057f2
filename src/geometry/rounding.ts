/** To so many decimal places, or as it is if none are given. */
export function roundTo(value: number, digits: number | undefined): number {
  return digits === undefined ? value : Number(value.toFixed(digits))
}
