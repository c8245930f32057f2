// A tile's segments, filed by the squares that they meet, so that eight at a time can be ruled out.
import { filledSlice, Records, record, Slice, slice } from '../../memory'
import { columnOf, FINE_BITS, rowOf } from './view'

export const NO_TWIN = -1

@unmanaged
export class Segment {
  ax: i32
  ay: i32
  bx: i32
  by: i32
  /** Its ends, as hot pixels, and the first of its bends or -1. */
  from: i32
  to: i32
  firstBend: i32
  /** An earlier segment that is this one backwards, as neighbours have. */
  twin: i32
  /** Segments before this one are another feature's. */
  firstOfFeature: i32

  /**
   * Whether it needs snapping. One that stays in its pixel leaves no edge, and whatever crosses it does so in a hot pixel.
   */
  @inline
  get isFiled(): bool {
    return this.from !== this.to && this.twin === NO_TWIN
  }
}

@unmanaged
export class Squares {
  /** Each is 2^`shift` pixels a side, from `west` and `north`. */
  shift: i32
  west: i32
  north: i32
  columns: i32
  count: i32
  /** Square s has the visits from `offsets[s]` up to `offsets[s + 1]`, in the order of their segments. */
  offsets: Slice<i32>
  /** For each visit: its segment, and that segment's ends in pixels. */
  visitors: Slice<i32>
  axs: Slice<i16>
  ays: Slice<i16>
  bxs: Slice<i16>
  bys: Slice<i16>

  @inline
  at(column: i32, row: i32): i32 {
    return ((row - this.north) >> this.shift) * this.columns + ((column - this.west) >> this.shift)
  }
}

/** `pixels` are those of the segments' ends. */
export function fileSegments(segments: Records<Segment>, count: i32, pixels: Slice<i32>): Squares {
  const squares = record<Squares>()
  const visits = slice<i64>(layOut(squares, segments, count, pixels))
  const offsets = filledSlice<i32>(squares.count + 2, 0)
  let visitCount = 0
  for (let index = 0; index < count; index++) {
    if (segments[index].isFiled) visitCount = addVisits(squares, segments[index], index, visits, visitCount)
  }
  for (let visit = 0; visit < visitCount; visit++) offsets[<i32>(visits[visit] >> 32) + 2] += 1
  for (let square = 2; square <= squares.count; square++) offsets[square] += offsets[square - 1]
  squares.offsets = offsets
  squares.visitors = slice<i32>(visitCount)
  squares.axs = slice<i16>(visitCount)
  squares.ays = slice<i16>(visitCount)
  squares.bxs = slice<i16>(visitCount)
  squares.bys = slice<i16>(visitCount)
  for (let visit = 0; visit < visitCount; visit++) {
    const next = <i32>(visits[visit] >> 32) + 1
    const at = offsets[next]
    const segment = segments[<i32>visits[visit]]
    offsets[next] = at + 1
    squares.visitors[at] = <i32>visits[visit]
    squares.axs[at] = <i16>(segment.ax >> FINE_BITS)
    squares.ays[at] = <i16>(segment.ay >> FINE_BITS)
    squares.bxs[at] = <i16>(segment.bx >> FINE_BITS)
    squares.bys[at] = <i16>(segment.by >> FINE_BITS)
  }
  return squares
}

/**
 * Squares are as small as they can be without outnumbering the segments, or being left by most of them.
 * Gives the most visits that there can be.
 */
function layOut(squares: Squares, segments: Records<Segment>, count: i32, pixels: Slice<i32>): i32 {
  let least = i16x8.splat(i16.MAX_VALUE)
  let greatest = i16x8.splat(0)
  let length: i64 = 0
  let filed = 0
  for (let index = 0; index < count; index++) {
    const segment = segments[index]
    if (segment.twin !== NO_TWIN) continue
    const from = i32x4.splat(pixels[segment.from])
    const to = i32x4.splat(pixels[segment.to])
    least = i16x8.min_s(least, i16x8.min_s(from, to))
    greatest = i16x8.max_s(greatest, i16x8.max_s(from, to))
    length += ((abs(segment.bx - segment.ax) + abs(segment.by - segment.ay)) >> FINE_BITS) + 2
    filed++
  }
  squares.west = columnOf(i32x4.extract_lane(least, 0))
  squares.north = rowOf(i32x4.extract_lane(least, 0))
  const width = columnOf(i32x4.extract_lane(greatest, 0)) - squares.west
  const height = rowOf(i32x4.extract_lane(greatest, 0)) - squares.north
  let shift = 0
  while (length >> shift > <i64>(filed >> 1) || ((width >> shift) + 1) * ((height >> shift) + 1) > filed) shift++
  squares.shift = shift
  squares.columns = (width >> shift) + 1
  squares.count = squares.columns * ((height >> shift) + 1)
  // A segment starts in one square, and enters one more at each column and up to three more at each row.
  return filed * 5 + <i32>(length >> shift) * 3 + 3
}

/**
 * Each visit has its square in its upper half. Gives their new count.
 * @inline
 */
function addVisits(squares: Squares, segment: Segment, index: i32, visits: Slice<i64>, count: i32): i32 {
  const square = squares.at(segment.ax >> FINE_BITS, segment.ay >> FINE_BITS)
  visits[count] = ((<i64>square) << 32) | index
  const staysIn = square === squares.at(segment.bx >> FINE_BITS, segment.by >> FINE_BITS)
  return staysIn ? count + 1 : addLongVisits(squares, segment, index, visits, count)
}

function addLongVisits(squares: Squares, segment: Segment, index: i32, visits: Slice<i64>, count: i32): i32 {
  const goesSouth = segment.ay <= segment.by
  const ax = goesSouth ? segment.ax : segment.bx
  const ay = goesSouth ? segment.ay : segment.by
  const bx = goesSouth ? segment.bx : segment.ax
  const by = goesSouth ? segment.by : segment.ay
  const shift = squares.shift + FINE_BITS
  const west = squares.west << FINE_BITS
  const north = squares.north << FINE_BITS
  const lastRow = (by - north) >> shift
  for (let row = (ay - north) >> shift, from = ax, to = 0; row <= lastRow; row++, from = to) {
    to = row === lastRow ? bx : ax + <i32>((<f64>(bx - ax) * (north + ((row + 1) << shift) - ay)) / (by - ay))
    // A unit each way covers the rounding.
    const first = (max(min(from, to) - 1, min(ax, bx)) - west) >> shift
    const last = (min(max(from, to) + 1, max(ax, bx)) - west) >> shift
    for (let column = first; column <= last; column++)
      visits[count++] = ((<i64>(row * squares.columns + column)) << 32) | index
  }
  return count
}

/** @inline */
export function eightOf(values: Slice<i16>, at: i32): v128 {
  return v128.load(changetype<usize>(values) + ((<usize>at) << 1))
}

/**
 * The lanes from `at` that come before `end`.
 * @inline
 */
export function lanesBefore(end: i32, at: i32): i32 {
  return (1 << min(8, end - at)) - 1
}

/**
 * Whether the range between a and b misses that between c and d.
 * @inline
 */
export function areApart(a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.gt_s(
    i16x8.max_s(i16x8.min_s(a, b), i16x8.min_s(c, d)),
    i16x8.min_s(i16x8.max_s(a, b), i16x8.max_s(c, d)),
  )
}

/** @inline */
export function sideOf(segment: Segment, x: i32, y: i32): f64 {
  return <f64>(segment.bx - segment.ax) * (y - segment.ay) - <f64>(segment.by - segment.ay) * (x - segment.ax)
}
