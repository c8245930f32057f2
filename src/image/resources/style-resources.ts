// What drawing a style needs from outside. The renderer sees only this, and never an address, a file or a bucket.
// Something that is missing costs only itself: it is left out, and the loader has the warning. What is broken throws.
import type { StyleSpecification } from '@maplibre/maplibre-gl-style-spec'

export interface StyleResources {
  /** Valid, and with old-style `ref` layers written out. A built-in style is the same object each time. */
  style: StyleSpecification
  /** A vector or raster source, by its name in the style. */
  tileSource(name: string): Promise<TileSource>
  /** The GeoJSON of the source of that name, parsed. */
  geoJson(name: string): Promise<object | undefined>
  /** Those of these images that the style's sprites have, for this pixel ratio. A name may be `sprite:image`. */
  images(names: Set<string>, scale: number): Promise<Map<string, SpriteImage>>
  /** Every name that `images` could give, without decoding any. */
  imageNames(scale: number): Promise<string[]>
  /** Those of these code points that the font stack has. `fontStack` is its fonts' names, between commas. */
  glyphs(fontStack: string, codePoints: Set<number>): Promise<Map<number, Glyph>>
  /** Where the fonts are known to lack scripts: whether they have all of this text. It answers `is-supported-script`. */
  canWrite?(text: string): boolean
}

export interface TilePosition {
  z: number
  x: number
  y: number
}

export interface TileSource {
  /** For messages. It never holds a key. */
  label: string
  minzoom: number
  maxzoom: number
  /** In pixels. */
  tileSize: number
  bounds?: [west: number, south: number, east: number, north: number]
  /** The names of its vector layers, if it lists them. */
  layers?: string[]
  /** As plain text. */
  attribution?: string
  /** Each tile's bytes, inflated, in the order asked for. An empty or missing one is `undefined`. */
  tiles(addresses: TilePosition[]): Promise<(Uint8Array | undefined)[]>
}

export interface SpriteImage {
  /** In its own pixels, of which `pixelRatio` make one of the style's. */
  width: number
  height: number
  pixelRatio: number
  /** Not premultiplied. */
  rgba: Uint8Array
  sdf?: boolean
  content?: [left: number, top: number, right: number, bottom: number]
  stretchX?: [from: number, to: number][]
  stretchY?: [from: number, to: number][]
  textFitWidth?: 'stretchOrShrink' | 'stretchOnly' | 'proportional'
  textFitHeight?: 'stretchOrShrink' | 'stretchOnly' | 'proportional'
}

/** In pixels of a 24-pixel em. */
export interface Glyph {
  /** A signed distance field, with a border of 3 pixels round `width` and `height`. A space has none. */
  bitmap?: Uint8Array
  width: number
  height: number
  left: number
  top: number
  advance: number
}
