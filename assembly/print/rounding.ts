import { HIDDEN_BIT, tenTo } from '../doubles'
import { productError } from './exact-product'

/** Makes each value what `Number(value.toFixed(digits))` is, two at a time. */
export function roundValues(at: usize, count: i32, digits: i32): void {
  const factor = f64x2.splat(tenTo(digits))
  for (const end = at + ((<usize>count) << 3); at < end; at += 16) {
    const values = v128.load(at)
    const sizes = f64x2.abs(values)
    const scaled = f64x2.mul(sizes, factor)
    const units = f64x2.floor(scaled)
    const pastHalf = f64x2.add(f64x2.sub(f64x2.sub(scaled, units), f64x2.splat(0.5)), productError(sizes, factor))
    const step = v128.and(f64x2.ge(pastHalf, f64x2.splat(0)), f64x2.splat(1))
    const rounded = v128.or(f64x2.div(f64x2.add(units, step), factor), v128.xor(values, sizes))
    // From 2^53 units on, the decimals are closer together than the doubles, so a value reads back as itself.
    v128.store(at, v128.bitselect(rounded, values, f64x2.lt(scaled, f64x2.splat(<f64>(HIDDEN_BIT * 2)))))
  }
}
