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

export interface Scene extends Overlays {
  baseUrl: string
  style: string
  width: number
  height: number
  scale: number
  /** Without one, the service fits the overlays itself. */
  view?: View
  padding?: number
  /** Decimal places, for a service that takes plain numbers. */
  precision: number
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
  styles: { pattern: RegExp; example: string }
  /** The width of the world at zoom 0. */
  worldPixels: number
  maxZoom: number
  hasWholeZooms?: boolean
  /** Whether it can choose a view itself, and whether it can be given padding when it does. */
  autoFit: 'never' | 'unpadded' | 'padded'
  /**
   * What it does with a path that crosses 180 degrees: takes the short way by itself, accepts longitudes past 180,
   * or needs the path cut there.
   */
  antimeridian: 'short-way' | 'continuous' | 'cut'
  /** The polyline characters that need escaping. Absent if it takes plain numbers. */
  escaped?: string
  maxPaths?: number
  maxPathPoints?: number
  maxMarkers?: number
  maxOverlays?: number
  /** The labels that its markers can show. */
  labels?: RegExp
  /** Without the key. Undefined if the scene breaks a limit that the counts above do not express. */
  write(scene: Scene): string | undefined
  /** The overlays of a URL that `write` gave. */
  parse(url: URL): Overlays
}
