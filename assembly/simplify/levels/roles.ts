// What a polygon's ring is to its feature, as bits.

export const HOLE = 1
/** The shell of its largest part, which is always drawn. */
export const MAIN = 2
/** A shell that must not lose much of its area, however small it is. */
export const KEEPS_AREA = 4
/** One of many such shells. While it is too small to draw, a tile adds its area to that of the ones beside it. */
export const SCATTERED = 8
/** It shares no point with any ring. Ranking finds this out. */
export const LONE = 16

/** @inline */
export function isScatteredAlone(roles: i32): bool {
  return (roles & (SCATTERED | LONE | MAIN)) === (SCATTERED | LONE)
}
