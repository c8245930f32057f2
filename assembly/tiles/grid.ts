// What the stages of tiling agree on. src/kernel/tiles.ts has the same kinds.

export const POINT = 0
export const LINE = 1
export const POLYGON = 2
export const LABEL = 3

/** A tile is 4,096 units a side, with a buffer all round. */
export const EXTENT_BITS = 12
export const EXTENT = 1 << EXTENT_BITS
export const BUFFER = 64
/** The side of a tile with its buffer. */
export const SIDE = EXTENT + 2 * BUFFER

/** A level is a zoom plus EXTENT_BITS, so that at level 0 the world is one unit. */
export const LEVELS = 32

/** A ring can be drawn up to this many worlds east or west of where it lies. */
export const MAX_TURNS = 3

/**
 * Which sides of a box a point lies beyond, as Cohen and Sutherland code it. The bits are in the order of a box's lanes.
 * @inline
 */
export function outcodeOf<T extends number>(x: T, y: T, west: T, north: T, east: T, south: T): i32 {
  return i32(x > east) | (i32(y > south) << 1) | (i32(x < west) << 2) | (i32(y < north) << 3)
}

/**
 * About eight times the binary logarithm, read off the number's own bits.
 * @inline
 */
export function logarithmOf(value: f32): i32 {
  return (reinterpret<i32>(value) - reinterpret<i32>(<f32>1)) >> 20
}
