// What a map service must say about itself, and what it is given to write.

/** rrggbbaa, in lower case. */
export type Colour = string

export interface Path {
  /** Longitude, latitude, longitude, ... */
  xy: Float64Array
  stroke?: Colour
  fill?: Colour
  width: number
}

export interface Marker {
  x: number
  y: number
  colour: Colour
  size: 'small' | 'medium' | 'large'
  label?: string
}

export interface Overlays {
  paths: Path[]
  markers: Marker[]
}

export interface View {
  x: number
  y: number
  zoom: number
}

/** What a URL holds. Without a view, the service fits the overlays itself. */
export interface MapContents extends Overlays {
  view?: View
}

export interface Scene extends MapContents {
  baseUrl: string
  style: string
  width: number
  height: number
  scale: number
  padding?: number
  /** Decimal places, for a service that takes plain numbers. */
  digits: number
}

export interface Provider {
  /** Absent if it can only be self-hosted. */
  origin?: string
  isSelfHostable?: boolean
  keyParameter: string
  maxLength: number
  /** In pixels, before `scale`. */
  sizeRange(scale: number): { min: number; maxWidth: number; maxHeight: number }
  scales: number[]
  defaultStyle: string
  /** One that does not match `pattern` is refused. One that is not `documented` is sent, with a warning. */
  styles: { pattern: RegExp; documented?: RegExp; example: string }
  /** A width at which the service draws wrongly. */
  faultyWidth?: number
  /** The width of the world at zoom 0. */
  worldPixels: number
  maxZoom: number
  /** The zooms that work with a base map and an image's height, where that is not 0 to `maxZoom`. */
  zoomRange?(style: string, height: number): [min: number, max: number] | undefined
  hasWholeZooms?: boolean
  /** The decimal places that it rounds a zoom to. */
  zoomDigits?: number
  /** Then the widths that `write` is given are whole. */
  hasWholeWidths?: boolean
  /** Whether it can choose a view itself, and whether it can be given padding when it does. */
  autoFit: 'never' | 'unpadded' | 'padded'
  /** The pixels that it then leaves at each end of a side of the image, unless told otherwise. */
  autoPadding?(side: number, shorterSide: number): number
  /**
   * What it does with a path that crosses 180 degrees: takes the short way by itself, accepts longitudes past 180,
   * or needs the path cut there.
   */
  antimeridian: 'short-way' | 'continuous' | 'cut'
  /** It draws nothing east of 180 degrees, and misplaces overlays if the image passes the top or bottom of the map. */
  drawsOneWorld?: boolean
  /** The polyline characters that need escaping. Absent if it takes plain numbers. */
  escaped?: string
  maxPaths?: number
  maxPathPoints?: number
  maxMarkers?: number
  maxOverlays?: number
  /** The labels that its markers can show. */
  labels?: Pick<RegExp, 'test'>
  /** The sizes, besides medium, that its markers come in. */
  markerSizes?: Marker['size'][]
  hasOneMarkerColour?: boolean
  /** Its markers are dots of this width, centred on their places, and not pins. */
  dotWidth?: number
  /** Without the key. Undefined if the scene breaks a limit that the counts above do not express. */
  write(scene: Scene): string | undefined
  /** Reads back a URL that `write` gave. */
  parse(url: URL): MapContents
}
