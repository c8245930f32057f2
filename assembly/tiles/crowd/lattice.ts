// Squares of a few pixels. They are counted from the world's corner, so that tiles side by side have the same ones.
import { record } from '../../memory'
import { columnOf, rowOf, View } from '../cut/view'

@unmanaged
export class Lattice {
  side: i32
  /** How far the first square begins before the buffer does. */
  left: i32
  top: i32

  static over(view: View, side: i32): Lattice {
    const lattice = record<Lattice>()
    lattice.side = side
    lattice.left = <i32>(view.column - floor(view.column / side) * side)
    lattice.top = <i32>(view.row - floor(view.row / side) * side)
    return lattice
  }

  /** Its column and row, in one number as a pixel's are. */
  @inline
  squareOf(pixel: i32): i32 {
    return (((columnOf(pixel) + this.left) / this.side) << 16) | ((rowOf(pixel) + this.top) / this.side)
  }
}
