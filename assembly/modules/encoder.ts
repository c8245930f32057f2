// Positions to polylines. src/kernel/codec.ts is its typed twin.
export { encodeFlexValues } from '../codec/flexpolyline'
export { encodeRings } from '../codec/polyline-encode'
export { allocate, arenaTop, RESULTS, release } from '../memory'
