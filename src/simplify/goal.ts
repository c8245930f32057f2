// What the engine can be asked for.
import type { Bounds } from '../geometry/planar.ts'
import type { PointCost } from '../kernel/chains.ts'

export type Goal = Tolerance | Sampling | Budget

/** In the source's units: pixels or metres. */
export interface Tolerance {
  /** Below zero, every point is kept. */
  tolerance: number
  /** Shorter rings and lines are left out, but for the shells of `mainParts`. */
  minLength?: number
  mainParts?: Uint8Array
  /** On a map: how far a repair may move a vertex, and within what box. */
  moves?: { reach: number; area: Bounds }
}

/** Every nth point of the rings that `shows`. It is checked but not repaired, as the caller chose the points. */
export interface Sampling {
  every: number
  shows(ring: number, part: number): boolean
}

/** Costs are in characters. */
export interface Budget {
  room: number
  pointCost: PointCost
  /** Of a path without its points. */
  pathCost(style: number, isStroked: boolean, isFilled: boolean): number
  /** Parts whose loss would lose a feature. */
  mainParts?: Uint8Array
  /** Without these, the result keeps the source's structure, and only points of the source. */
  overlays?: OverlayRules
}

/** The rules of a picture that is made of stroked and filled paths, none of which has holes. */
export interface OverlayRules {
  partStyles: Uint32Array
  paints: Inking[]
  /** Where vertices may leave the outline. */
  area: Bounds
  maxPaths: number
  maxPathPoints: number
  /** Paths and markers together. */
  maxOverlays: number
  /** Whether a path that crosses 180 degrees will be written in pieces. */
  isCutAt180: boolean
  /** They compete with the paths for the room. In order of falling gain. */
  markers: { gain: number; cost: number }[]
}

/** All that the engine needs to know of a style. */
export interface Inking {
  isStroked: boolean
  isFilled: boolean
  /** Whether stroking a border twice looks the same as once. */
  isOpaque: boolean
  /** The stroke hides the whole inside of a ring with no more area than this, which then needs no fill. */
  coveredArea: number
  /** Whether it is a fill whose edge another part's stroke covers. */
  isUnderlay?: boolean
}

/** A point of a polyline takes two or three characters for each of its numbers. */
export function typicalCost(pointCost: PointCost): number {
  return typeof pointCost === 'number' ? pointCost : 5
}
