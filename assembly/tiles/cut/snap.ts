// Snap rounding (Hobby, "Practical segment intersection with finite precision output", 1999). A pixel is hot if it has
// a vertex or a crossing in it, and each segment is bent through every hot pixel that it meets. Rounded segments can
// then meet only at their ends, and nothing changes sides: shapes may shrink to nothing, but cannot come to overlap.
import { arenaTop, filledSlice, Records, record, release, Slice } from '../../memory'
import { bendAllThrough } from './bends'
import { findContacts, heatOwnCrossings } from './contacts'
import { Segment } from './segment'
import { Links, Snapped } from './snapped'
import { fileSegments } from './strips'
import { pixelAt } from './view'

/** Room for crossings and for bends, besides a share for each segment. A tile that needs more is thinned. */
const SPARE_ROOM = 65536
/** A sparse table is quicker, while it is small enough to stay in the cache. */
const SPARSE_SEGMENTS = 8192

export function snap(segments: Records<Segment>, count: i32): Snapped {
  const mark = arenaTop()
  // A few crossings between features are flaws in a shared border, which snapping tidies. Many mean that the features
  // overlap on purpose, and then each is only kept from crossing itself.
  const together = snapWithin(segments, count, 16 + count / 32)
  if (together) return together
  release(mark)
  return changetype<Snapped>(snapWithin(segments, count, 0))
}

/** Null if `findContacts` gives up. */
function snapWithin(segments: Records<Segment>, count: i32, foreignCrossings: i32): Snapped | null {
  const snapped = record<Snapped>()
  snapped.segments = segments
  snapped.hashShift = clz(count | 15) - (count < SPARSE_SEGMENTS ? 2 : 1)
  snapped.buckets = filledSlice<i32>(1 << (32 - snapped.hashShift), 255)
  snapped.pixels = Links.withRoom(count * 2 + SPARE_ROOM)
  snapped.bends = Links.withRoom(count + SPARE_ROOM)
  if (count === 0) return snapped
  const mark = arenaTop()
  const keepers = heatEnds(snapped, count, foreignCrossings > 0)
  const strips = fileSegments(segments, count, foreignCrossings === 0)
  if (strips && foreignCrossings > 0) {
    if (!findContacts(snapped, strips, keepers, foreignCrossings)) return null
  } else if (strips) {
    heatOwnCrossings(snapped, strips)
    for (let hot = 0; hot < snapped.pixels.count && !snapped.isFull; hot++) bendAllThrough(snapped, strips, hot)
  }
  release(mark)
  return snapped
}

/** Gives each hot pixel's keeper, which is the latest segment to leave it, or else to end there. */
function heatEnds(snapped: Snapped, count: i32, hasTwins: bool): Slice<usize> {
  const keepers = filledSlice<usize>(count * 2, 0)
  const first = changetype<usize>(snapped.segments)
  const end = changetype<usize>(snapped.segments[count])
  let pen: i64 = -1
  for (let at = first, twin: usize = 0, to = 0; at < end; at += offsetof<Segment>()) {
    const segment = changetype<Segment>(at)
    const from = segment.start === pen ? to : snapped.heat(pixelAt(segment.ax, segment.ay))
    pen = segment.end
    // Along a shared border, one twin leads to the next.
    if (twin > first && isTwin(segment, twin - offsetof<Segment>())) {
      twin -= offsetof<Segment>()
      to = changetype<Segment>(twin).from
    } else {
      to = snapped.heat(pixelAt(segment.bx, segment.by))
      const keeper = keepers[to]
      twin = 0
      if (keeper !== 0 && hasTwins && isTwin(segment, keeper)) twin = keeper
      else if (from !== to) {
        if (keeper === 0) keepers[to] = at
        keepers[from] = at
      }
    }
    segment.from = from
    segment.to = to
    segment.twin = twin
    segment.firstBend = -1
  }
  return keepers
}

/** @inline */
function isTwin(segment: Segment, at: usize): bool {
  const other = changetype<Segment>(at)
  return ((segment.start ^ other.end) | (segment.end ^ other.start) | <i64>other.twin) === 0
}
