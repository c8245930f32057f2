// What clipping leaves.
import { Records } from '../../memory'
import { Crowd } from '../crowd/crowd'
import { Commands } from './commands'
import { Segment } from './segment'

/** The host reads the first four fields. */
@unmanaged
export class Feature {
  key: i32
  kind: i32
  /** Its bytes among the commands. */
  start: i32
  end: i32
  firstSegment: i32
  endSegment: i32
  /** The sum of `passesOf` its outline outside the tile: its winding number there. */
  passes: i32
  /** One of its pixels in the tile itself, or -1. */
  anchor: i32
}

@unmanaged
export class Clipped {
  commands: Commands
  features: Records<Feature>
  featureCount: i32
  segments: Records<Segment>
  segmentCount: i32
  /** Markers and segments that reach the tile or its buffer. */
  pieces: i32
  /** The features that do, whether or not they are drawn. */
  reached: i32
  /** The most segments that there is room for. */
  capacity: i32
  /** The crowd, if this feature's kind is merged. */
  merger: Crowd | null
}
