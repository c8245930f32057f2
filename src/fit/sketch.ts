// What goes into fitting and what comes out.
import type { Shapes } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import type { PointPrice } from '../kernel/simplifier.ts'

/** All that fitting needs to know of a style. */
export interface Paint {
  isStroked: boolean
  isFilled: boolean
  /** Whether stroking a border twice looks the same as once. */
  isOpaque: boolean
}

/** Geometry ready to draw: longitudes continuous, latitudes within the map. */
export interface Sketch extends Shapes {
  bounds: Bounds
  /** Each part's index into `paints`. */
  partStyles: Uint32Array
  paints: Paint[]
}

export interface Frame {
  pixelsPerDegree: number
  /** What the image shows, if the caller fixed it. Otherwise it shows everything. */
  view?: Bounds
}

export interface DrawnPath {
  xy: Float64Array
  style: number
  isStroked: boolean
  isFilled: boolean
}

export interface DrawnMarker {
  x: number
  y: number
  style: number
}

export interface Drawing {
  paths: DrawnPath[]
  markers: DrawnMarker[]
}

/** What things cost where the drawing is going. */
export interface Tariff {
  maxLength: number
  /** Decimal places. */
  precision: number
  pointPrice: PointPrice
  maxPaths: number
  maxPathPoints: number
  maxMarkers: number
  /** Paths and markers together. */
  maxOverlays: number
  /** The characters that one more path adds, its first point included. These two are estimates. */
  pathPrice(style: number, isStroked: boolean, isFilled: boolean): number
  markerPrice(marker: DrawnMarker): number
  /** The true length, or Infinity if a limit on counts is broken. */
  lengthOf(drawing: Drawing): number
}
