import type { Figure } from './figures.ts'
import type { DrawnMarker } from './sketch.ts'

export const CROSSINGS_REMAIN = 'The length allowed is too short to keep every outline from crossing another.'
export const TOO_MANY_BORDERS =
  'The shapes meet at too many points to keep their borders shared, so each was simplified by itself.'

/** What a method of fitting chose to draw. */
export interface Picture {
  figures: Figure[]
  markers: DrawnMarker[]
  /** How many of the source's rings and lines show in it. */
  ringsDrawn: number
  /** Pairs of a first and a last source point: the outlines to measure against, if not simply all of them. */
  visibleRuns?: Int32Array
  warnings: string[]
}

/** The shortest length that would have worked. */
export interface TooLong {
  minLength: number
}
