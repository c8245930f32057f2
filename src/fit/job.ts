import type { Bounds } from '../geometry/planar.ts'
import type { PointPrice } from '../kernel/simplifier.ts'
import type { Source } from '../kernel/source.ts'
import type { Piece } from './chains.ts'
import type { Paths } from './paths.ts'

/** A budget to spend on paths, whether for a map's URL or for a file. */
export interface Job {
  source: Source
  paths: Paths
  maxLength: number
  /** The length with nothing drawn. */
  emptyLength: number
  pointPrice: PointPrice
  /** Where vertices may leave the outline. Without it, they never do. */
  movableArea?: Bounds
  keepsStarts: boolean
  plan(kept: number[]): Plan
  /** The true length. Infinity if a limit on counts is broken. */
  lengthOf(outlines: Outline[]): number
}

/** How a set of paths will be written out. */
export interface Plan {
  pieces: Piece[]
  /** The characters that each piece costs before its segments. */
  overheads: number[]
  caps: Cap[]
}

/** Pieces, by their place in the plan, that may have only so many segments between them. */
export interface Cap {
  members: number[]
  segments: number
}

export interface Outline {
  path: number
  xy: Float64Array
  underlay?: Float64Array
}

/** A typical point's cost: two or three characters for each of its numbers, in a polyline. */
export function typicalPrice(pointPrice: PointPrice): number {
  return typeof pointPrice === 'number' ? pointPrice : 5
}
