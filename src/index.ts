// The `zetland` package. What is exported here is a promise to its users.
export { type FeatureReport, type Inspection, type InspectOptions, inspect } from './api/inspect.ts'
export {
  type FeatureUrl,
  type MapOptions,
  type MapPreview,
  previewMap,
  staticMapUrl,
  staticMapUrls,
} from './api/map.ts'
export { read } from './api/read.ts'
export { type GeoJsonOptions, toGeoJson, type WriteOptions, write } from './api/write.ts'
export { type ErrorCode, ZetlandError } from './errors.ts'
export type { FormatName, ReadOptions } from './formats/format.ts'
export { decodePolyline, encodePolyline } from './formats/polyline-codec.ts'
export type { Input } from './formats/read.ts'
export type { Model } from './geometry/model.ts'
export type { ProviderName } from './providers/registry.ts'
export { type SignLinkOptions, signLink } from './signed-links.ts'
export { signMapUrl } from './static-map/credentials.ts'
export type { MapUrl } from './static-map/static-map.ts'
