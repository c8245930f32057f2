// Polylines to positions. src/kernel/codec.ts is its typed twin.
export { decodeFlexValues } from '../codec/flexpolyline'
export { createDecoder, decodeBatch } from '../codec/polyline-decode'
export { allocate, arenaTop, RESULTS, release } from '../memory'
