// A tile's segments in upright strips, each in order from north to south. Nearly every segment is then seen to be clear
// of all the others from the boxes of the next eight or sixteen, and needs no snapping.
import { pinned } from '../../lanes'
import { filledSlice, Records, record, records, Slice, slice } from '../../memory'
import { Segment } from './segment'
import { FINE_BITS } from './view'

/** A strip is this many times as wide as the mean segment at least, so that few are in two. */
const LEAST_WIDTH = 4
/** A strip has about this many times as many bands as there are strips. */
const BANDS_PER_STRIP = 16

/** Visits that meet nothing, for vectors to read past the last. */
const PADDING = 16

/** A segment that needs snapping, with its box in pixels. */
@unmanaged
class Filed {
  west: i16
  north: i16
  east: i16
  south: i16
  segment: i32
  link: i32
}

@unmanaged
export class Strips {
  /** A strip is 2^`shift` pixels wide and a band 2^`bandShift` high, from `west` and `north`. */
  shift: i32
  bandShift: i32
  west: i32
  north: i32
  count: i32
  bands: i32
  /** The visits that start in band b of strip s are from `offsets[s * bands + b]` up to the next offset. */
  offsets: Slice<i32>
  /** A visit is a segment in one strip. Its box stops at the strip's sides, so it meets none in any other. */
  segments: Slice<i32>
  wests: Slice<i16>
  norths: Slice<i16>
  easts: Slice<i16>
  souths: Slice<i16>
  /** One more than the last segment's, if it leads on from that and is clear of it. Or else the same all through a feature. */
  links: Slice<i16>
  /** Whether links that differ by one are always of such a pair. */
  areLinksExact: bool

  @inline
  stripOf(column: i32): i32 {
    return (column - this.west) >> this.shift
  }

  /** Where the visits end that start no further south than a row. */
  @inline
  endAt(strip: i32, row: i32): i32 {
    return this.offsets[strip * this.bands + ((row - this.north) >> this.bandShift) + 1]
  }
}

/** Null if no segment is filed. With `isByFeature`, the links tell features apart. */
export function fileSegments(segments: Records<Segment>, count: i32, isByFeature: bool): Strips | null {
  const strips = record<Strips>()
  const filed = records<Filed>(count)
  let filedCount = 0
  let least = i16x8.splat(i16.MAX_VALUE)
  let greatest = i16x8.splat(0)
  let widths = i32x4.splat(0)
  let before = i16x8.splat(0)
  let link = 0
  for (let index = 0, latest = segments[0]; index < count; index++) {
    const segment = segments[index]
    if (!segment.isFiled) continue
    const pixels = i32x4.shr_s(segment.ends, FINE_BITS)
    const ends = i16x8.narrow_i32x4_s(pixels, pixels)
    const swapped = v128.shuffle<i32>(ends, ends, 1, 0, 3, 2)
    const low = i16x8.min_s(ends, swapped)
    const high = i16x8.max_s(ends, swapped)
    const step = i16x8.sub(swapped, ends)
    least = i16x8.min_s(least, low)
    greatest = i16x8.max_s(greatest, high)
    widths = i32x4.add(widths, i32x4.extend_low_i16x8_u(i16x8.abs(step)))
    if (isByFeature) link += i32(segment.firstOfFeature !== latest.firstOfFeature)
    else link += 2 - (i32(latest.end === segment.start) & isClear(before, step))
    latest = segment
    before = step
    const entry = filed[filedCount++]
    v128.store(changetype<usize>(entry), v128.shuffle<i32>(low, high, 0, 4, 1, 5))
    entry.segment = index
    entry.link = link
  }
  if (filedCount === 0) return null
  strips.areLinksExact = link < 0xffff
  layOut(strips, least, greatest, filedCount, i32x4.extract_lane(widths, 0) / filedCount)
  const offsets = filledSlice<i32>(strips.count * strips.bands + 2, 0)
  strips.offsets = offsets
  // The first pass counts, and the second places.
  visitAll<u8>(strips, segments, filed, filedCount)
  for (let band = 2, sum = 0, end = strips.count * strips.bands + 2; band < end; band++) {
    offsets[band] = sum += offsets[band]
  }
  const visits = offsets[strips.count * strips.bands + 1]
  strips.segments = slice<i32>(visits)
  strips.wests = slice<i16>(visits + PADDING)
  strips.norths = slice<i16>(visits + PADDING)
  strips.easts = slice<i16>(visits + PADDING)
  strips.souths = slice<i16>(visits + PADDING)
  strips.links = slice<i16>(visits + PADDING)
  for (let at = visits; at < visits + PADDING; at++) {
    strips.wests[at] = i16.MAX_VALUE
    strips.easts[at] = -1
  }
  visitAll<u16>(strips, segments, filed, filedCount)
  return strips
}

/**
 * 1 if neither of two steps in a row can pass through the other's far pixel. For that the second must turn back, and so
 * sharply that their cross product is no more than a step's width and height together.
 * @inline
 */
function isClear(first: v128, second: v128): i32 {
  // A step's lanes are x, y, -x and -y.
  const cross = i32x4.abs(i32x4.dot_i16x8_s(first, v128.shuffle<i16>(second, second, 1, 2, 1, 2, 4, 5, 6, 7)))
  const longer = i32x4.extadd_pairwise_i16x8_s(i16x8.max_s(i16x8.abs(first), i16x8.abs(second)))
  const along = i32x4.dot_i16x8_s(first, second)
  return i32x4.extract_lane(v128.or(i32x4.gt_s(cross, longer), i32x4.gt_s(along, i32x4.splat(0))), 0) & 1
}

function layOut(strips: Strips, least: v128, greatest: v128, count: i32, meanWidth: i32): void {
  strips.west = i16x8.extract_lane_s(least, 0)
  strips.north = i16x8.extract_lane_s(least, 1)
  const width = i16x8.extract_lane_s(greatest, 0) - strips.west
  const height = i16x8.extract_lane_s(greatest, 1) - strips.north
  const wanted = <i32>sqrt(<f64>(count / BANDS_PER_STRIP)) + 1
  strips.shift = 32 - clz(max(width / wanted, meanWidth * LEAST_WIDTH) >> 1)
  strips.count = (width >> strips.shift) + 1
  strips.bandShift = 32 - clz(((height * strips.count) / count) >> 1)
  strips.bands = (height >> strips.bandShift) + 1
}

/** It is compiled twice: with u8 it counts the visits, and with u16 it places them. */
function visitAll<Pass>(strips: Strips, segments: Records<Segment>, filed: Records<Filed>, count: i32): void {
  // In lanes, as `strip * bands + band`: columns and rows alternate.
  const origin = i32x4.splat((strips.north << 16) | strips.west)
  const weights = i32x4.splat(strips.bands | (1 << 16))
  const isRow = pinned(i32x4.splat(0xffff0000))
  const stripShift = strips.shift
  const bandShift = strips.bandShift
  for (let at = 0; at < count; at++) {
    const entry = v128.load(changetype<usize>(filed[at]))
    const box = i16x8.sub(entry, origin)
    const columns = i16x8.shr_u(box, stripShift)
    const band = i32x4.extract_lane(
      i32x4.dot_i16x8_s(v128.bitselect(i16x8.shr_u(box, bandShift), columns, isRow), weights),
      0,
    )
    if (i16x8.extract_lane_u(columns, 0) === i16x8.extract_lane_u(columns, 2)) addVisit<Pass>(strips, entry, band)
    else visitEach<Pass>(strips, segments[filed[at].segment], filed[at])
  }
}

/** For a segment that is in several strips. */
function visitEach<Pass>(strips: Strips, segment: Segment, filed: Filed): void {
  const first = strips.stripOf(filed.west)
  const last = strips.stripOf(filed.east)
  const slope = <f64>(segment.by - segment.ay) / (segment.bx - segment.ax)
  for (let strip = first; strip <= last; strip++) {
    const left = strips.west + (strip << strips.shift)
    let north = <i32>filed.north
    let south = <i32>filed.south
    if (last - first > 1) {
      const enters = segment.ay + <f64>((left << FINE_BITS) - segment.ax) * slope
      const leaves = enters + <f64>(1 << (strips.shift + FINE_BITS)) * slope
      // A unit each way covers the rounding.
      north = max(north, min(south, <i32>(min(enters, leaves) - 1) >> FINE_BITS))
      south = min(south, max(north, <i32>(max(enters, leaves) + 1) >> FINE_BITS))
    }
    const west = max<i32>(filed.west, left)
    const east = min<i32>(filed.east, left + (1 << strips.shift) - 1)
    const entry = i32x4((north << 16) | west, (south << 16) | east, filed.segment, filed.link)
    addVisit<Pass>(strips, entry, strip * strips.bands + ((north - strips.north) >> strips.bandShift))
  }
}

/**
 * `entry` is a `Filed`.
 * @inline
 */
function addVisit<Pass>(strips: Strips, entry: v128, band: i32): void {
  const offsets = strips.offsets
  if (sizeof<Pass>() === 1) {
    offsets[band + 2] += 1
    return
  }
  const at = offsets[band + 1]
  offsets[band + 1] = at + 1
  v128.store32_lane(changetype<usize>(strips.segments) + at * 4, entry, 2)
  v128.store16_lane(changetype<usize>(strips.wests) + at * 2, entry, 0)
  v128.store16_lane(changetype<usize>(strips.norths) + at * 2, entry, 1)
  v128.store16_lane(changetype<usize>(strips.easts) + at * 2, entry, 2)
  v128.store16_lane(changetype<usize>(strips.souths) + at * 2, entry, 3)
  v128.store16_lane(changetype<usize>(strips.links) + at * 2, entry, 6)
}

/** @inline */
export function eightOf(values: Slice<i16>, at: i32): v128 {
  return v128.load(changetype<usize>(values) + ((<usize>at) << 1))
}

/**
 * For each of the eight visits from `at`, whether its box misses the one in that lane.
 * @inline
 */
export function areAside(strips: Strips, at: i32, west: v128, north: v128, east: v128, south: v128): v128 {
  return v128.or(
    v128.or(i16x8.gt_s(eightOf(strips.wests, at), east), i16x8.gt_s(west, eightOf(strips.easts, at))),
    v128.or(i16x8.gt_s(eightOf(strips.norths, at), south), i16x8.gt_s(north, eightOf(strips.souths, at))),
  )
}

/**
 * The lanes from `at` that come before `end`.
 * @inline
 */
export function lanesBefore(end: i32, at: i32): i32 {
  return (1 << min(8, end - at)) - 1
}
