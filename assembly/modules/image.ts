// The rasteriser. src/kernel/image-exports.ts is its typed twin.
export { clear, createCanvas, overlay, pixelsOf } from '../image/canvas'
export { addPoints, beginShape, createDrawing, useMercator, usePixels } from '../image/drawing'
export { paint } from '../image/paint'
export { resample } from '../image/resample'
export { findPalette, packIndexed, packRgb } from '../image/scanlines'
export { allocate, arenaTop, RESULTS, release } from '../memory'
