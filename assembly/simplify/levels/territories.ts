// Whose points are in each plot of a coarse grid. A shortcut can only make two features overlap if it passes another's
// point, and most of a coast is nowhere near one. If it crosses its own feature, cutting the tile mends that.
import { filledSlice, record, Slice } from '../../memory'
import { boxOf } from '../../spatial/segments'
import { Ranking } from './ranking'

const NOBODY = -1
const SEVERAL = -2
/** A box over more plots than this is not looked into. */
const MAX_PLOTS = 64

@unmanaged
export class Territories {
  ranking: Ranking
  owners: Slice<i32>
  /** Plots are 2^`shift` a side, from the grid's origin. */
  shift: i32
  columns: i32
  rows: i32

  /** Null if all the polygons are one feature's. */
  static of(ranking: Ranking): Territories | null {
    const source = ranking.source
    let hasSeveral = false
    for (let ring = 0, first = NOBODY; ring < source.ringCount && !hasSeveral; ring++) {
      if (ranking.dimensions[ring] !== 2) continue
      if (first === NOBODY) first = ranking.owners[ring]
      hasSeveral = ranking.owners[ring] !== first
    }
    if (!hasSeveral) return null
    const territories = record<Territories>()
    territories.ranking = ranking
    const box = boxOf(source.xs, source.ys, 0, source.count - 1)
    const east = -i32x4.extract_lane(box, 2)
    const south = -i32x4.extract_lane(box, 3)
    let shift = 0
    while (<i64>((east >> shift) + 1) * ((south >> shift) + 1) > min(source.count, 1 << 18)) shift++
    const columns = (east >> shift) + 1
    const owners = filledSlice<i32>(columns * ((south >> shift) + 1), <u8>NOBODY)
    for (let ring = 0; ring < source.ringCount; ring++) {
      if (ranking.dimensions[ring] !== 2) continue
      const owner = ranking.owners[ring]
      for (let point = source.ringOffsets[ring], end = source.ringOffsets[ring + 1]; point < end; point++) {
        const plot = (max(source.ys[point], 0) >> shift) * columns + (max(source.xs[point], 0) >> shift)
        owners[plot] = owners[plot] === NOBODY || owners[plot] === owner ? owner : SEVERAL
      }
    }
    territories.owners = owners
    territories.shift = shift
    territories.columns = columns
    territories.rows = (south >> shift) + 1
    return territories
  }

  /** True only if no other feature has a point within `distance` of the box round two of a ring's. */
  isOwn(ring: i32, a: i32, b: i32, distance: f64): bool {
    const xs = this.ranking.source.xs
    const ys = this.ranking.source.ys
    const owner = this.ranking.owners[ring]
    const owners = this.owners
    const reach = <i32>min(distance + 2, 1e9)
    const west = max(0, min(xs[a], xs[b]) - reach) >> this.shift
    const north = max(0, min(ys[a], ys[b]) - reach) >> this.shift
    const east = min(this.columns - 1, (max(xs[a], xs[b]) + reach) >> this.shift)
    const south = min(this.rows - 1, (max(ys[a], ys[b]) + reach) >> this.shift)
    if ((east - west + 1) * (south - north + 1) > MAX_PLOTS) return false
    for (let row = north; row <= south; row++) {
      for (let plot = row * this.columns + west; plot <= row * this.columns + east; plot++) {
        if (owners[plot] !== NOBODY && owners[plot] !== owner) return false
      }
    }
    return true
  }
}
