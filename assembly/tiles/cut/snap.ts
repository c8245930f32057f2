// Snap rounding (Hobby, "Practical segment intersection with finite precision output", 1999). A pixel is hot if it has
// a vertex or a crossing in it, and each segment is bent through every hot pixel that it meets. Rounded segments can
// then meet only at their ends, and nothing changes sides: shapes may shrink to nothing, but cannot come to overlap.
import { arenaTop, filledSlice, Records, record, release } from '../../memory'
import { bendAllThrough } from './bends'
import { findContacts, heatOwnCrossings } from './contacts'
import { NO_TWIN, Segment } from './segment'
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
  heatEnds(snapped, count, foreignCrossings > 0)
  const strips = fileSegments(segments, count, foreignCrossings === 0)
  if (strips && foreignCrossings > 0) {
    if (!findContacts(snapped, strips, count, foreignCrossings)) return null
  } else if (strips) {
    heatOwnCrossings(snapped, strips)
    for (let hot = 0; hot < snapped.pixels.count && !snapped.isFull; hot++) bendAllThrough(snapped, strips, hot)
  }
  release(mark)
  return snapped
}

function heatEnds(snapped: Snapped, count: i32, hasTwins: bool): void {
  const segments = snapped.segments
  const mark = arenaTop()
  // For each hot pixel, the latest segment to leave it.
  const departures = filledSlice<i32>(count * 2, 255)
  for (let at = 0, twin = NO_TWIN; at < count; at++) {
    const segment = segments[at]
    const isJoined = at > 0 && segments[at - 1].leadsTo(segment)
    segment.from = isJoined ? segments[at - 1].to : snapped.heat(pixelAt(segment.ax, segment.ay))
    // Along a shared border, one twin leads to the next.
    if (twin > 0 && isTwin(segment, segments[twin - 1])) {
      segment.to = segments[--twin].from
    } else {
      segment.to = snapped.heat(pixelAt(segment.bx, segment.by))
      twin = hasTwins ? departures[segment.to] : NO_TWIN
      if (twin >= 0 && !isTwin(segment, segments[twin])) twin = NO_TWIN
      if (twin === NO_TWIN) departures[segment.from] = at
    }
    segment.twin = twin
    segment.firstBend = -1
  }
  release(mark)
}

/** @inline */
function isTwin(segment: Segment, other: Segment): bool {
  return segment.leadsTo(other) && other.leadsTo(segment) && other.twin === NO_TWIN
}
