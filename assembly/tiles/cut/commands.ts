// A feature's geometry as MVT has it: commands, and steps in zigzag varints.
import { pinned } from '../../lanes'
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
    commands.start = commands.at = allocate(bytes + 8)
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
    const path = this.path
    const moves = isMarker(kind) ? count : 1
    let at = writeSteps(writeVarint(this.at, MOVE_TO | (moves << 3)), this.pen, path, 0, moves)
    if (moves < count) at = writeSteps(writeVarint(at, LINE_TO | ((count - 1) << 3)), path[0], path, 1, count)
    this.pen = path[count - 1]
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

/** For each set of long steps among four, as bits, the swizzle that drops the second bytes of the others. */
const PACKINGS = memory.data<u64>([
  0x6040200, 0x604020100, 0x604030200, 0x60403020100, 0x605040200, 0x60504020100, 0x60504030200, 0x6050403020100,
  0x706040200, 0x70604020100, 0x70604030200, 0x7060403020100, 0x70605040200, 0x7060504020100, 0x7060504030200,
  0x706050403020100,
])

/**
 * Two pixels at a time, with no branch, as one byte is about as likely as two. It may write eight bytes too many.
 * @inline
 */
function writeSteps(at: usize, pen: i32, path: Slice<i32>, first: i32, end: i32): usize {
  const most = pinned(i16x8.splat(127))
  let before = i32x4.splat(pen)
  for (let point = first; point < end; point += 2) {
    const pixels = v128.load64_zero(changetype<usize>(path) + point * 4)
    const moved = i16x8.sub(pixels, v128.shuffle<i32>(before, pixels, 1, 4, 1, 4))
    const steps = v128.shuffle<i16>(moved, moved, 1, 0, 3, 2, 4, 5, 6, 7)
    const values = v128.xor(i16x8.add(steps, steps), i16x8.shr_s(steps, 15))
    const isLong = i16x8.gt_s(values, most)
    // Adding its upper bits again moves them up by one, to the second byte.
    const codes = v128.or(i16x8.add(values, v128.andnot(values, most)), i16x8.shl(i16x8.shr_u(isLong, 15), 7))
    const isPair = point + 1 < end
    const longs = i16x8.bitmask(isLong) & (isPair ? 15 : 3)
    v128.store64_lane(at, i8x16.swizzle(codes, v128.load64_zero(PACKINGS + longs * 8)), 0)
    at += (isPair ? 4 : 2) + popcnt(longs)
    before = pixels
  }
  return at
}
