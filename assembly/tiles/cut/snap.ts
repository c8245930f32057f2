// Snap rounding (Hobby, "Practical segment intersection with finite precision output", 1999). A pixel is hot if it has
// a vertex or a crossing in it, and each segment is bent through every hot pixel that it meets. Rounded segments can
// then meet only at their ends, and nothing changes sides: shapes may shrink to nothing, but cannot come to overlap.
import { arenaTop, filledSlice, Records, record, release } from '../../memory'
import { bendThrough } from './bends'
import { heatCrossings } from './crossings'
import { Links, Snapped } from './snapped'
import { fileSegments, NO_TWIN, Segment } from './squares'
import { pixelAt } from './view'

/** Room for crossings and for bends, besides a share for each segment. A tile that needs more is thinned. */
const SPARE_ROOM = 65536

export function snap(segments: Records<Segment>, count: i32): Snapped {
  const mark = arenaTop()
  // A few crossings between features are flaws in a shared border, which snapping tidies. Many mean that the features
  // overlap on purpose, and then each is only kept from crossing itself.
  const together = snapWithin(segments, count, 16 + count / 32)
  if (together) return together
  release(mark)
  return changetype<Snapped>(snapWithin(segments, count, 0))
}

/** Null if `heatCrossings` gives up. */
function snapWithin(segments: Records<Segment>, count: i32, foreignCrossings: i32): Snapped | null {
  const snapped = record<Snapped>()
  snapped.segments = segments
  snapped.hashShift = clz(count | 15) - 1
  snapped.buckets = filledSlice<i32>(1 << (32 - snapped.hashShift), 255)
  snapped.pixels = Links.withRoom(count * 2 + SPARE_ROOM)
  snapped.bends = Links.withRoom(count + SPARE_ROOM)
  if (count === 0) return snapped
  const mark = arenaTop()
  heatEnds(snapped, count, foreignCrossings > 0)
  const squares = fileSegments(segments, count, snapped.pixels.values)
  if (!heatCrossings(snapped, squares, foreignCrossings)) return null
  for (let hot = 0; hot < snapped.pixels.count && !snapped.isFull; hot++) bendThrough(snapped, squares, hot)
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
    const isJoined = at > 0 && segments[at - 1].bx === segment.ax && segments[at - 1].by === segment.ay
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
  const isBackwards =
    segment.ax === other.bx && segment.ay === other.by && segment.bx === other.ax && segment.by === other.ay
  return isBackwards && other.twin === NO_TWIN
}
