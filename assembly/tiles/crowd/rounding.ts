// Snap rounding on the grain. Each point of a ring goes to the middle of its square, and each segment goes by way of
// the squares that it meets and that have a point in them. Neighbours move alike even where one has a point that the
// other lacks, so the ground of a ring that shrinks to nothing goes to the others, and no gap opens.
import { record, Slice, slice } from '../../memory'
import { CellReader } from '../cut/reader'
import { FINE, LOW, View } from '../cut/view'
import { POLYGON, SIDE } from '../grid'
import { Lattice } from './lattice'
import { IS_INKED, keyOfKind, NONE, Table } from './table'

/** A segment that meets more squares than this goes straight. So does any once a ring has gained so many points. */
const MAX_STEPS = 32
const MAX_GAINED = 65536

@unmanaged
export class Rounding {
  view: View
  grain: Lattice
  table: Table
  /** The latest ring as it was rounded, on the shapes' grid, and twice its area in squares. */
  xs: Slice<i32>
  ys: Slice<i32>
  count: i32
  area: f64
  /** Where the grid's origin is for that ring, and its last square so far. */
  origin: f64
  column: f64
  row: f64

  static of(reader: CellReader, grain: Lattice, table: Table): Rounding {
    const rounding = record<Rounding>()
    rounding.view = reader.view
    rounding.grain = grain
    rounding.table = table
    rounding.xs = slice<i32>(reader.start.longestRing + MAX_GAINED + MAX_STEPS)
    rounding.ys = slice<i32>(reader.start.longestRing + MAX_GAINED + MAX_STEPS)
    return rounding
  }

  /** Notes the squares that have the latest ring's points, and whether it will show there. */
  learn(reader: CellReader): void {
    this.round(reader, false)
    for (let point = 0; point < reader.count; point++) {
      const square = this.squareAt(this.across(reader.xs[point]), this.down(reader.ys[point]))
      if (square === NONE) continue
      const slot = this.table.slotOf(keyOfKind(POLYGON, square))
      this.table.values[slot] = max(this.table.values[slot], this.area === 0 ? 0 : IS_INKED)
    }
  }

  round(reader: CellReader, bends: bool): void {
    this.origin = this.view.originOf(reader.turns)
    this.count = 0
    this.area = 0
    for (let point = 0, ax: f64 = 0, ay: f64 = 0; point < reader.count; point++) {
      const x = this.across(reader.xs[point])
      const y = this.down(reader.ys[point])
      if (bends && point > 0 && this.count - point < MAX_GAINED) this.bend(ax, ay, x, y)
      this.add(floor(x), floor(y))
      ax = x
      ay = y
    }
  }

  /** Through the squares between those of a segment's ends, which are the same whichever way it runs. */
  private bend(ax: f64, ay: f64, bx: f64, by: f64): void {
    let column = floor(ax)
    let row = floor(ay)
    const steps = abs(floor(bx) - column) + abs(floor(by) - row)
    if (steps > MAX_STEPS) return
    const east: f64 = bx > ax ? 1 : -1
    const south: f64 = by > ay ? 1 : -1
    const west = min(ax, bx)
    const startY = ax < bx ? ay : by
    const slope = (by - ay) / (bx - ax)
    for (let left = steps; left > 1; left--) {
      const rowAtSide = floor(startY + (column + max(east, 0) - west) * slope)
      if (column === floor(bx) || (row !== floor(by) && rowAtSide !== row)) row += south
      else column += east
      const square = this.squareAt(column, row)
      if (square !== NONE && this.table.has(keyOfKind(POLYGON, square))) this.add(column, row)
    }
  }

  private add(column: f64, row: f64): void {
    if (this.count > 0 && column === this.column && row === this.row) return
    if (this.count > 0) this.area += (column - this.column) * (row + this.row)
    const grain = this.grain
    const x = (column * grain.side + <f64>((grain.side >> 1) - grain.left)) * FINE + LOW
    const y = (row * grain.side + <f64>((grain.side >> 1) - grain.top)) * FINE + LOW
    this.xs[this.count] = <i32>nearest((x - this.origin) / this.view.scale)
    this.ys[this.count++] = <i32>nearest((y - this.view.originY) / this.view.scale)
    this.column = column
    this.row = row
  }

  /** In squares. */
  @inline
  private across(x: i32): f64 {
    return (this.view.fine(x, this.origin) / FINE + this.grain.left) / this.grain.side
  }

  @inline
  private down(y: i32): f64 {
    return (this.view.fine(y, this.view.originY) / FINE + this.grain.top) / this.grain.side
  }

  /** NONE if it is outside the buffer. */
  @inline
  private squareAt(column: f64, row: f64): i32 {
    const isInside = min(column, row) >= 0 && max(column, row) <= <f64>(SIDE / this.grain.side + 2)
    return isInside ? ((<i32>column) << 16) | <i32>row : NONE
  }
}
