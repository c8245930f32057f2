// The polyline codecs. src/kernel/codec.ts is its typed twin.
export { decodeFlexValues, encodeFlexValues } from '../codec/flexpolyline'
export { createDecoder, decodeBatch } from '../codec/polyline-decode'
export { encodeRings } from '../codec/polyline-encode'
export { allocate, arenaTop, RESULTS, release } from '../memory'
