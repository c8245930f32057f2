// What a map service must say about itself, and what it is given to write.

import type { Colour } from '../map/colour.ts'
import type { Camera, MarkerLook, Renderer } from '../map/renderer.ts'

export interface Path {
  /** Longitude, latitude, longitude, ... */
  xy: Float64Array
  stroke?: Colour
  fill?: Colour
  width: number
}

export interface Marker extends MarkerLook {
  x: number
  y: number
}

export interface Overlays {
  paths: Path[]
  markers: Marker[]
}

/** What a URL holds. Without a camera, the service fits the overlays itself. */
export interface MapContents extends Overlays {
  camera?: Camera
}

export interface UrlParts extends MapContents {
  baseUrl: string
  style: string
  width: number
  height: number
  scale: number
  padding?: number
  /** Decimal places, for a service that takes plain numbers. */
  digits: number
}

export interface Provider extends Renderer {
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
  maxZoom: number
  /** The zooms that work with a base map and an image's height, where that is not 0 to `maxZoom`. */
  zoomRange?(style: string, height: number): [min: number, max: number] | undefined
  /** The decimal places that it rounds a zoom to. */
  zoomDigits?: number
  /** The pixels that it leaves at each end of a side of the image when it chooses the view, unless told otherwise. */
  autoPadding?(side: number, shorterSide: number): number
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
  /** Its markers are dots of this width, centred on their places, and not pins. */
  dotWidth?: number
  /** Without the key. Undefined if the parts break a limit that the counts above do not express. */
  write(parts: UrlParts): string | undefined
}
