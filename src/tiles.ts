// The `zetland/tiles` package.
export { type TileOptions, type TileSet, tileSet } from './api/tiles.ts'
export type { TileJson } from './tiles/tile-json.ts'
