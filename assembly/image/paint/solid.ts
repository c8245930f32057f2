// One colour over four pixels at a time. Channels are worked in 16 bits, with six of them after the point.
import { Layer } from '../layer'
import { roundedIntegers } from './colour'

const FRACTION_BITS = 6
/** Times this, a number loses those bits, rounded. */
const WHOLE_PART = 1 << (15 - FRACTION_BITS)

/**
 * Two channels, for every pixel.
 * @inline
 */
function channelPair(first: f32, second: f32): v128 {
  const full = <f32>(255 << FRACTION_BITS)
  return i32x4.splat(<i32>(first * full + 0.5) | ((<i32>(second * full + 0.5)) << 16))
}

/** @inline */
export function redBlueOf(layer: Layer): v128 {
  return channelPair(layer.red, layer.blue)
}

/** @inline */
export function greenAlphaOf(layer: Layer): v128 {
  return channelPair(layer.green, layer.alpha)
}

/** @inline */
export function opacityOf(layer: Layer): v128 {
  return i16x8.splat(<i16>(<i32>(layer.alpha * 32767)))
}

/** @inline */
function mixed(below: v128, paint: v128, opacity: v128, share: v128): v128 {
  const change = i16x8.sub(paint, i16x8.q15mulr_sat_s(i16x8.shl(below, FRACTION_BITS), opacity))
  const rounded = i16x8.q15mulr_sat_s(i16x8.q15mulr_sat_s(change, share), i16x8.splat(<i16>WHOLE_PART))
  return i16x8.add(below, rounded)
}

/**
 * `coverage` is from 0 to 1 for each pixel. One with none is written back as it was, so it may be past a row's end.
 * @inline
 */
export function blendFour(at: usize, coverage: v128, redBlue: v128, greenAlpha: v128, opacity: v128): void {
  const integers = roundedIntegers(f32x4.mul(coverage, f32x4.splat(32767)))
  const share = v128.or(integers, i32x4.shl(integers, 16))
  const below = v128.load(at)
  const even = mixed(i16x8.shr_u(i16x8.shl(below, 8), 8), redBlue, opacity, share)
  const odd = mixed(i16x8.shr_u(below, 8), greenAlpha, opacity, share)
  v128.store(at, v128.or(even, i16x8.shl(odd, 8)))
}

/**
 * For `blendPixel`: the four channels, and then the opacity four times.
 * @inline
 */
export function pixelColourOf(layer: Layer): v128 {
  return v128.shuffle<i64>(
    v128.shuffle<i16>(redBlueOf(layer), greenAlphaOf(layer), 0, 8, 1, 9, 0, 0, 0, 0),
    opacityOf(layer),
    0,
    2,
  )
}

/** @inline */
export function blendPixel(at: usize, colour: v128, coverage: f32): void {
  const below = i16x8.extend_low_i8x16_u(v128.load32_zero(at))
  const share = i16x8.splat(<i16>i32x4.extract_lane(roundedIntegers(f32x4.splat(coverage * 32767)), 0))
  const blended = mixed(below, colour, v128.shuffle<i64>(colour, colour, 1, 1), share)
  v128.store32_lane(at, i8x16.narrow_i16x8_u(blended, blended), 0)
}

/**
 * All ones for those of four pixels that are among the `count` still to do.
 * @inline
 */
export function firstOfFour(count: i32): v128 {
  return i32x4.gt_s(i32x4.splat(count), i32x4(0, 1, 2, 3))
}

/**
 * NaN becomes 0.
 * @inline
 */
export function clamped(values: v128): v128 {
  return f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), values))
}

/**
 * Eases from 0 to 1 as its argument does, and stays there beyond.
 * @inline
 */
export function eased(values: v128): v128 {
  const t = clamped(values)
  return f32x4.mul(f32x4.mul(t, t), f32x4.sub(f32x4.splat(3), f32x4.add(t, t)))
}

/**
 * A value that is `first` at the first of four pixels, and grows by `step`.
 * @inline
 */
export function ramp(first: f64, step: f64): v128 {
  return f32x4.add(f32x4.splat(<f32>first), f32x4.mul(f32x4.splat(<f32>step), f32x4(0, 1, 2, 3)))
}
