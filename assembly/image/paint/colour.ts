// A colour is four bytes in a PNG's order, red first. Paint is four floats: those bytes times the opacity, 255 for alpha.

const OPAQUE: u32 = 0xff000000

/** @inline */
export function isOpaque(colour: u32): bool {
  return colour >= OPAQUE
}

/** @inline */
export function channelsOf(colour: u32): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(colour))))
}

/**
 * Adding 2^23 + 2^22 rounds a small float, and leaves the integer in its low bits. A conversion checks for overflow.
 * @inline
 */
export function roundedIntegers(values: v128): v128 {
  const bias = f32x4.splat(12582912)
  return i32x4.sub(f32x4.add(values, bias), bias)
}

/** @inline */
export function colourOf(channels: v128): u32 {
  const integers = roundedIntegers(channels)
  const shorts = i16x8.narrow_i32x4_s(integers, integers)
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0)
}

/** @inline */
export function paintOf(colour: u32): v128 {
  return scaled(channelsOf(colour | OPAQUE), <f32>(colour >>> 24) * (<f32>1 / 255))
}

/** @inline */
export function alphaOf(paint: v128): f32 {
  return f32x4.extract_lane(paint, 3)
}

/** @inline */
export function scaled(paint: v128, factor: f32): v128 {
  return f32x4.mul(paint, f32x4.splat(factor))
}

/** @inline */
export function over(top: v128, below: v128): v128 {
  return f32x4.add(top, scaled(below, <f32>1 - alphaOf(top) * (<f32>1 / 255)))
}

/**
 * `paint`, which must not be clear, over a colour.
 * @inline
 */
export function blend(paint: v128, below: u32): u32 {
  if (isOpaque(below)) return colourOf(over(paint, channelsOf(below)))
  const mixed = over(paint, paintOf(below))
  return colourOf(f32x4.replace_lane(scaled(mixed, <f32>255 / alphaOf(mixed)), 3, alphaOf(mixed)))
}
