// The kernel's exports. src/kernel/exports.ts is their typed twin.
export { decodeFlexValues, encodeFlexValues } from './codec/flexpolyline'
export { beginDecoding, decodeBatch } from './codec/polyline-decode'
export { encodeRings } from './codec/polyline-encode'
export { allocate, arenaTop, RESULTS, release } from './memory'
export { beginScanning, scanJsonPositions, scanWktPositions, skipJsonNumbers } from './scan/positions'
