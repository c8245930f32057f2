// What the rounds of checking and mending share.
import { Slice } from '../../memory'
import { BoxTree } from '../../spatial/box-tree'
import { Contact, contact } from '../../spatial/segments'
import { Chains } from '../chains'
import { Vertices } from '../vertices'

// The bits of a chain's standing.
/** It crosses a chain, perhaps itself, in the source. */
export const CROSSES: u8 = 1
/** It is too tangled to check, and is left as it is. */
export const SET_ASIDE: u8 = 2
/** The bits from here up count its crossings of itself in the source. */
export const SELF_CROSSING: u8 = 4

/** See `contact`. A source point may be a whole integer off, to keep it within its cell. */
export const SOURCE_CLEARANCE = 2

@unmanaged
export class Repair {
  vertices: Vertices
  chains: Chains
  /** No remedy strays farther than this from the source, rounding aside. Infinite under a budget. */
  tolerance: f64
  isMending: bool
  mayAddVertices: bool
  /** See `contact`. It is 0 only where the vertices are exactly what will be written. */
  clearance: i32
  standings: Slice<u8>
  /** Over this round's segments, in the plane in which they are drawn, and the chain of each leaf. */
  tree: BoxTree
  leafChains: Slice<i32>
  /** Pairs of segments. Any past the capacity wait for a later round. */
  conflicts: Slice<i32>
  conflictCount: i32
  // Clocks stand still in a Worker, so searches that tangled input could make quadratic are bounded by counts.
  /** The steps left to each chain in this round, and the chain that is paying now. */
  allowances: Slice<i32>
  payer: i32
  /** The steps left to all rounds, and how many of those are kept back for checking alone. */
  effort: i64
  reserve: i64
  /** Whether the next round must look at every segment, and whether any has been given up on. */
  checksAll: bool
  isUnchecked: bool

  @inline
  mayEdit(): bool {
    return this.isMending && this.effort > this.reserve
  }

  /** Of two chains, the one with more to spare pays, so that a small one is not ruined by a large one's tangle. */
  @inline
  chargeTo(a: i32, b: i32): void {
    this.payer = this.allowances[a] > this.allowances[b] ? a : b
  }

  /** False once the payer has run out. */
  @inline
  spend(steps: i32): bool {
    this.effort -= steps
    this.allowances[this.payer] -= steps
    return this.allowances[this.payer] > 0
  }

  @inline
  isChecked(chain: i32): bool {
    return !(this.standings[chain] & SET_ASIDE)
  }

  /** Whether two segments, as drawn, meet in a way that only the source could excuse. Lines may touch. */
  meet(a: i32, b: i32, hasLine: bool): bool {
    const vertices = this.vertices
    const found = contact(vertices.xs, this.tree.ys, a, b, this.clearance)
    if (hasLine || found !== Contact.Joined) return found > (hasLine ? Contact.Touching : Contact.Joined)
    return b !== a + 1 && this.commonEnds(a, b) < 0
  }

  /** How many ends two segments have in common, or -1 if any were apart in the source. */
  commonEnds(a: i32, b: i32): i32 {
    const vertices = this.vertices
    let count = 0
    for (let pair = 0; pair < 4; pair++) {
      const first = a + (pair & 1)
      const second = b + (pair >> 1)
      if (!vertices.isSamePlace(first, second)) continue
      if (!this.chains.isSamePlace(vertices.points[first], vertices.points[second])) return -1
      count++
    }
    return count
  }
}
