// What the adapters need besides the public entry. They keep out of library.ts, which would bring zetland/gis with it.
export { readKeepingOpenRings } from './formats/read.ts'
export { circleAround } from './geometry/circle.ts'
export { GEOMETRY_TYPES, wholeGeometry } from './geometry/model.ts'
export { geoJsonOf, geometryOf } from './geometry/nested.ts'
export { signedArea } from './geometry/planar.ts'
export { isWebMercator, toLngLat } from './geometry/reference-system.ts'
export { quote } from './wording.ts'
