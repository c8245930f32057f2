// How large a tile may be, and about what goes into its size.

export const MAX_TILE_BYTES = 499_999
/** From `maxzoom` on there is nowhere else to show things, so a tile may be as large as a Worker can make it. */
export const MAX_DEEPEST_BYTES = 8_000_000
/** What a feature takes besides its geometry and its properties. */
export const FEATURE_BYTES = 12
