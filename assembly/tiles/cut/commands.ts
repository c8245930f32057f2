// A feature's geometry as MVT has it: commands, and steps in zigzag varints.
import { zigzag } from '../../codec/grid'
import { allocate, record, Slice, slice } from '../../memory'
import { BUFFER, EXTENT, LINE, POLYGON } from '../grid'
import { columnOf, isMarker, rowOf } from './view'

const MOVE_TO = 1
const LINE_TO = 2
const CLOSE_PATH = 7
/** Each step fits in two bytes. A path has up to three commands, of which one may be long. */
export const POINT_BYTES = 4
const PATH_BYTES = 6

@unmanaged
export class Commands {
  start: usize
  at: usize
  end: usize
  /** Where the pen is. */
  pen: i32
  /** The pixels of the path being made. */
  path: Slice<i32>
  pathLength: i32
  pathRoom: i32
  isFull: bool

  static withRoom(bytes: i32, pathPoints: i32): Commands {
    const commands = record<Commands>()
    commands.start = commands.at = allocate(bytes)
    commands.end = commands.start + bytes
    commands.path = slice<i32>(pathPoints + 4)
    commands.pathRoom = pathPoints
    return commands
  }

  @inline
  get length(): i32 {
    return <i32>(this.at - this.start)
  }

  @inline
  startFeature(): void {
    this.pen = (BUFFER << 16) | BUFFER
  }

  @inline
  add(pixel: i32): void {
    this.path[this.pathLength++] = pixel
  }

  @inline
  addIfRoom(pixel: i32): void {
    if (this.pathLength < this.pathRoom) this.add(pixel)
    else this.isFull = true
  }

  /** Writes the path out, unless it is too short to be of that kind. */
  endPath(kind: i32): void {
    const count = this.pathLength
    this.pathLength = 0
    if (count < (kind === LINE ? 2 : 1)) return
    if (this.at + <usize>(PATH_BYTES + count * POINT_BYTES) > this.end) this.isFull = true
    if (this.isFull) return
    const moves = isMarker(kind) ? count : 1
    let at = writeVarint(this.at, MOVE_TO | (moves << 3))
    let pen = this.pen
    for (let point = 0; point < count; point++) {
      const pixel = this.path[point]
      if (point === moves) at = writeVarint(at, LINE_TO | ((count - 1) << 3))
      at = writeStep(at, columnOf(pixel) - columnOf(pen))
      at = writeStep(at, rowOf(pixel) - rowOf(pen))
      pen = pixel
    }
    this.pen = pen
    this.at = kind === POLYGON ? writeVarint(at, CLOSE_PATH | (1 << 3)) : at
  }

  /** The smallest line or polygon that there can be, for a feature that would otherwise vanish. */
  addSpeck(kind: i32, pixel: i32): void {
    const last = BUFFER + EXTENT - 1
    const corner = (min(columnOf(pixel), last) << 16) | min(rowOf(pixel), last)
    this.add(corner)
    this.add(corner + (1 << 16))
    if (kind === POLYGON) {
      this.add(corner + (1 << 16) + 1)
      this.add(corner + 1)
    }
    this.endPath(kind)
  }
}

/** @inline */
function writeVarint(at: usize, value: u32): usize {
  for (; value > 127; value >>= 7) store<u8>(at++, value | 128)
  store<u8>(at, value)
  return at + 1
}

/**
 * With no branch, as one byte is about as likely as two.
 * @inline
 */
function writeStep(at: usize, step: i32): usize {
  const value = <u32>zigzag(step)
  const isLong = u32(value > 127)
  store<u16>(at, (value & 127) | (isLong << 7) | ((value >> 7) << 8))
  return at + 1 + isLong
}
