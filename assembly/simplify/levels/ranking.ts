// A point's level is the first at which it is drawn. Each level halves the tolerance, so simplifying is then a filter.
import { record, Slice } from '../../memory'
import { Source } from '../source/source'

export const NEVER: u8 = 255
/** In squared tolerances: about a quarter of a square unit. A ring with less has no area worth keeping. */
export const LEAST_KEPT_AREA: f64 = 1.0 / 32

@unmanaged
export class Ranking {
  source: Source
  /** For each ring: 0 for a point, 1 for a line and 2 for a ring of a polygon. */
  dimensions: Slice<u8>
  /** For each ring of a polygon. Its owner is any number that only its feature has. */
  owners: Slice<i32>
  roles: Slice<u8>
  areas: Slice<f32>
  /** For each first twin, whether it has any other. */
  isShared: Slice<u8>
  /** Each point's first twin: the first point of any polygon in that place. Twins have one level, kept at the first. */
  firsts: Slice<i32>
  levels: Slice<u8>
  /** At level 0, in the source's integers. */
  tolerance: f64

  static of(
    source: Source,
    dimensions: Slice<u8>,
    owners: Slice<i32>,
    roles: Slice<u8>,
    areas: Slice<f32>,
    tolerance: f64,
  ): Ranking {
    const ranking = record<Ranking>()
    ranking.source = source
    ranking.dimensions = dimensions
    ranking.owners = owners
    ranking.roles = roles
    ranking.areas = areas
    ranking.tolerance = tolerance
    return ranking
  }

  @inline
  levelOf(point: i32): i32 {
    return <i32>this.levels[this.firsts[point]]
  }

  @inline
  drawFrom(point: i32, level: i32): void {
    if (level < this.levelOf(point)) this.levels[this.firsts[point]] = <u8>level
  }

  @inline
  toleranceAt(level: i32): f64 {
    return this.tolerance / <f64>((<i64>1) << level)
  }
}
