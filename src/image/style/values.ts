// The properties of a layer that are drawn, once they have been evaluated for a feature. The names are the specification's.
import type {
  Color,
  Formatted,
  Padding,
  ResolvedImage,
  VariableAnchorOffsetCollection,
} from '@maplibre/maplibre-gl-style-spec'

export type Pair = [x: number, y: number]
export type Anchor = 'center' | 'left' | 'right' | 'top' | 'bottom' | `${'top' | 'bottom'}-${'left' | 'right'}`
export type Overlap = 'never' | 'always' | 'cooperative'

export interface BackgroundValues {
  'background-color': Color
  'background-opacity': number
  'background-pattern'?: ResolvedImage
}

export interface FillValues {
  'fill-antialias': boolean
  'fill-color': Color
  'fill-layer-opacity': number
  'fill-opacity': number
  'fill-outline-color'?: Color
  'fill-pattern'?: ResolvedImage
  'fill-sort-key'?: number
  'fill-translate': Pair
}

export interface LineValues {
  'line-blur': number
  'line-cap': 'butt' | 'round' | 'square'
  'line-color': Color
  'line-dasharray'?: number[]
  'line-gap-width': number
  /** Its colours, from the line's start to its end. */
  'line-gradient'?: Color[]
  'line-join': 'miter' | 'round' | 'bevel'
  'line-layer-opacity': number
  'line-miter-limit': number
  'line-offset': number
  'line-opacity': number
  'line-pattern'?: ResolvedImage
  'line-round-limit': number
  'line-sort-key'?: number
  'line-translate': Pair
  'line-width': number
  /** At the whole zoom. Dashes and patterns are measured by it. */
  wholeZoomWidth: number
}

export interface CircleValues {
  'circle-blur': number
  'circle-color': Color
  'circle-opacity': number
  'circle-radius': number
  'circle-sort-key'?: number
  'circle-stroke-color': Color
  'circle-stroke-opacity': number
  'circle-stroke-width': number
  'circle-translate': Pair
}

export interface RasterValues {
  'raster-brightness-max': number
  'raster-brightness-min': number
  'raster-contrast': number
  'raster-hue-rotate': number
  'raster-opacity': number
  'raster-resampling': 'linear' | 'nearest'
  'raster-saturation': number
  resampling: 'linear' | 'nearest'
}

/** A symbol's two parts have these alike. */
export type Part = 'icon' | 'text'
type PartValues = Record<`${Part}-${'allow-overlap' | 'ignore-placement' | 'keep-upright' | 'optional'}`, boolean> &
  Record<`${Part}-${'halo-blur' | 'halo-width' | 'opacity' | 'rotate' | 'size'}`, number> &
  Record<`${Part}-${'color' | 'halo-color'}`, Color> &
  Record<`${Part}-${'offset' | 'translate'}`, Pair> &
  Record<`${Part}-anchor`, Anchor> &
  Record<`${Part}-overlap`, Overlap | undefined> &
  Record<`${Part}-rotation-alignment`, 'auto' | 'map' | 'viewport' | 'viewport-glyph'> &
  /** At the next whole zoom. Symbols are laid out, and collide, at that size. */
  Record<`${Part}LayoutSize`, number>

export interface SymbolValues extends PartValues {
  'icon-image'?: ResolvedImage
  'icon-padding': Padding
  'icon-text-fit': 'none' | 'width' | 'height' | 'both'
  'icon-text-fit-padding': [top: number, right: number, bottom: number, left: number]
  'symbol-placement': 'point' | 'line' | 'line-center'
  'symbol-sort-key'?: number
  'symbol-spacing': number
  'symbol-z-order': 'auto' | 'viewport-y' | 'source'
  'text-field'?: Formatted
  'text-font': string[]
  'text-justify': 'auto' | 'left' | 'center' | 'right'
  'text-letter-spacing': number
  'text-line-height': number
  'text-max-angle': number
  'text-max-width': number
  'text-padding': number
  'text-radial-offset'?: number
  'text-transform': 'none' | 'uppercase' | 'lowercase'
  'text-variable-anchor'?: Anchor[]
  'text-variable-anchor-offset'?: VariableAnchorOffsetCollection
  'text-writing-mode'?: ('horizontal' | 'vertical')[]
  /** At zoom 18, so that a label along a line keeps its place from one zoom to the next. */
  textAnchorSize: number
  /** At the whole zoom. Images in the text keep their own size by it. */
  textWholeZoomSize: number
}
