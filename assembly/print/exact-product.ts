// Arithmetic on two doubles at once that loses nothing.

/** Multiplying by this, 2^27 + 1, is how Veltkamp cuts a double into halves whose products are exact. */
const SPLITTER = memory.data<f64>([134217729])

/**
 * What rounding takes from a * b, by Dekker's method.
 * @inline
 */
export function productError(a: v128, b: v128): v128 {
  const aHigh = upperHalf(a)
  const bHigh = upperHalf(b)
  const aLow = f64x2.sub(a, aHigh)
  const bLow = f64x2.sub(b, bHigh)
  const coarse = f64x2.add(f64x2.sub(f64x2.mul(aHigh, bHigh), f64x2.mul(a, b)), f64x2.mul(aHigh, bLow))
  return f64x2.add(f64x2.add(coarse, f64x2.mul(aLow, bHigh)), f64x2.mul(aLow, bLow))
}

/** @inline */
function upperHalf(values: v128): v128 {
  const spread = f64x2.mul(values, v128.load64_splat(SPLITTER))
  return f64x2.sub(spread, f64x2.sub(spread, values))
}
