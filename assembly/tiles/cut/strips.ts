// A tile's segments in upright strips, each in order from north to south. Nearly every segment is then seen to be clear
// of all the others from the boxes of the next eight or sixteen, and needs no snapping.
import { filledSlice, Records, record, records, Slice, slice } from '../../memory'
import { Segment } from './segment'
import { FINE_BITS } from './view'

/** A strip is this many times as wide as the mean segment at least, so that few are in two. */
const LEAST_WIDTH = 4
/** A strip has about this many times as many bands as there are strips. */
const BANDS_PER_STRIP = 16

/** A segment in one strip. */
@unmanaged
class Visit {
  /** As four i16, in pixels: west, north, east and south. */
  box: i64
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
  /** For each visit, its segment and its box. */
  segments: Slice<i32>
  wests: Slice<i16>
  norths: Slice<i16>
  easts: Slice<i16>
  souths: Slice<i16>
  /** One more than the last segment's, if it leads straight on from that. Or else the same all through a feature. */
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
  const filed = records<Visit>(count)
  let filedCount = 0
  let least = i16x8.splat(i16.MAX_VALUE)
  let greatest = i16x8.splat(0)
  let width: i64 = 0
  let link = 0
  for (let index = 0, latest = segments[0]; index < count; index++) {
    const segment = segments[index]
    if (!segment.isFiled) continue
    const pixels = i32x4.shr_s(segment.ends, FINE_BITS)
    const ends = i16x8.narrow_i32x4_s(pixels, pixels)
    const swapped = v128.shuffle<i32>(ends, ends, 1, 0, 1, 0)
    const box = v128.shuffle<i32>(i16x8.min_s(ends, swapped), i16x8.max_s(ends, swapped), 0, 4, 0, 4)
    least = i16x8.min_s(least, box)
    greatest = i16x8.max_s(greatest, box)
    width += abs(segment.bx - segment.ax)
    if (isByFeature) link += i32(segment.firstOfFeature !== latest.firstOfFeature)
    else link += 2 - i32(latest.leadsTo(segment))
    latest = segment
    const visit = filed[filedCount++]
    visit.box = i64x2.extract_lane(box, 0)
    visit.segment = index
    visit.link = link
  }
  if (filedCount === 0) return null
  strips.areLinksExact = link < 0xffff
  layOut(strips, least, greatest, filedCount, <i32>(width / filedCount) >> FINE_BITS)
  const offsets = filledSlice<i32>(strips.count * strips.bands + 2, 0)
  strips.offsets = offsets
  // The first pass counts, and the second places.
  visitAll<u8>(strips, segments, filed, filedCount)
  for (let band = 2, sum = 0; band < strips.count * strips.bands + 2; band++) offsets[band] = sum += offsets[band]
  const visits = offsets[strips.count * strips.bands + 1]
  strips.segments = slice<i32>(visits)
  strips.wests = slice<i16>(visits)
  strips.norths = slice<i16>(visits)
  strips.easts = slice<i16>(visits)
  strips.souths = slice<i16>(visits)
  strips.links = slice<i16>(visits)
  visitAll<u16>(strips, segments, filed, filedCount)
  return strips
}

function layOut(strips: Strips, least: v128, greatest: v128, count: i32, meanWidth: i32): void {
  strips.west = i16x8.extract_lane_s(least, 0)
  strips.north = i16x8.extract_lane_s(least, 1)
  const width = i16x8.extract_lane_s(greatest, 2) - strips.west
  const height = i16x8.extract_lane_s(greatest, 3) - strips.north
  const wanted = <i32>sqrt(<f64>(count / BANDS_PER_STRIP)) + 1
  strips.shift = 32 - clz(max(width / wanted, meanWidth * LEAST_WIDTH) >> 1)
  strips.count = (width >> strips.shift) + 1
  strips.bandShift = 32 - clz(((height * strips.count) / count) >> 1)
  strips.bands = (height >> strips.bandShift) + 1
}

/** It is compiled twice: with u8 it counts the visits, and with u16 it places them. */
function visitAll<Pass>(strips: Strips, segments: Records<Segment>, filed: Records<Visit>, count: i32): void {
  for (let at = 0; at < count; at++) {
    const visit = filed[at]
    const box = visit.box
    const north = <i32>(<i16>(box >> 16))
    const south = <i32>(box >> 48)
    const first = strips.stripOf(<i16>box)
    const last = strips.stripOf(<i16>(box >> 32))
    if (last - first < 2) {
      addVisit<Pass>(strips, visit, first, north, south)
      if (last > first) addVisit<Pass>(strips, visit, last, north, south)
      continue
    }
    const segment = segments[visit.segment]
    const slope = <f64>(segment.by - segment.ay) / (segment.bx - segment.ax)
    for (let strip = first; strip <= last; strip++) {
      const left = <f64>(((strips.west + (strip << strips.shift)) << FINE_BITS) - segment.ax)
      const enters = segment.ay + left * slope
      const leaves = enters + <f64>(1 << (strips.shift + FINE_BITS)) * slope
      // A unit each way covers the rounding.
      const top = max(north, min(south, <i32>(min(enters, leaves) - 1) >> FINE_BITS))
      const bottom = min(south, max(north, <i32>(max(enters, leaves) + 1) >> FINE_BITS))
      addVisit<Pass>(strips, visit, strip, top, bottom)
    }
  }
}

/** @inline */
function addVisit<Pass>(strips: Strips, visit: Visit, strip: i32, north: i32, south: i32): void {
  const offsets = strips.offsets
  const band = strip * strips.bands + ((north - strips.north) >> strips.bandShift)
  if (sizeof<Pass>() === 1) {
    offsets[band + 2] += 1
    return
  }
  const at = offsets[band + 1]
  offsets[band + 1] = at + 1
  strips.segments[at] = visit.segment
  strips.wests[at] = <i16>visit.box
  strips.norths[at] = <i16>north
  strips.easts[at] = <i16>(visit.box >> 32)
  strips.souths[at] = <i16>south
  strips.links[at] = <i16>visit.link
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
