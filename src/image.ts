// The `zetland/image` subpath. What is exported here is a promise to its users.
export { type ImageOptions, mapImage } from './api/image.ts'
export { type FeatureImage, mapImages } from './api/images.ts'
export type { MapImage } from './image/render.ts'
export type { ArchiveReader } from './image/resources/options.ts'
