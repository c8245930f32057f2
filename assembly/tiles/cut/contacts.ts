// Goes through the few pairs of segments whose boxes meet. It heats the pixels where they cross, and bends each through
// the other's ends. Of all the ends in a hot pixel only one does that, its keeper, so that no bend is found twice.
import { record, Slice } from '../../memory'
import { bendAllThrough, bendIfMet } from './bends'
import { Segment } from './segment'
import { Snapped } from './snapped'
import { areAside, eightOf, lanesBefore, Strips } from './strips'
import { FINE, FINE_BITS, pixelAt } from './view'

/** In fine units: more than a computed crossing can be out by. */
const DOUBT: f64 = 1e-5

@unmanaged
class Contacts {
  snapped: Snapped
  strips: Strips
  /** For each hot pixel, its keeper's address, or 0 if it has none. */
  keepers: Slice<usize>
  /** How many more crossings there may be between two features. */
  foreignCrossings: i32
}

/** False if more than `foreignCrossings` are between two features, or it runs out of room. */
export function findContacts(snapped: Snapped, strips: Strips, keepers: Slice<usize>, foreignCrossings: i32): bool {
  const contacts = record<Contacts>()
  contacts.snapped = snapped
  contacts.strips = strips
  contacts.keepers = keepers
  contacts.foreignCrossings = foreignCrossings
  const ends = snapped.pixels.count
  if (!touchAll(contacts)) return false
  // A pixel with no keeper has a crossing, or a whole ring.
  for (let hot = 0; hot < snapped.pixels.count; hot++) {
    if ((hot >= ends || contacts.keepers[hot] === 0) && !snapped.isFull) bendAllThrough(snapped, strips, hot)
  }
  return !snapped.isFull
}

/** Takes eight visits at a time, each against the eight that follow it. Few reach further than that. */
function touchAll(contacts: Contacts): bool {
  const strips = contacts.strips
  const count = strips.offsets[strips.count * strips.bands]
  const one = i16x8.splat(strips.areLinksExact ? 1 : -1)
  const left = i16x8.splat(<i16>strips.west)
  const top = i16x8.splat(<i16>strips.north)
  for (let first = 0; first < count; first += 8) {
    const west = eightOf(strips.wests, first)
    const north = eightOf(strips.norths, first)
    const east = eightOf(strips.easts, first)
    const south = eightOf(strips.souths, first)
    const link = eightOf(strips.links, first)
    // In each lane, a bit for each of those that follow.
    let clear = i16x8.splat(0)
    for (let at = first + 8; at > first; at--) {
      const isAside = areAside(strips, at, west, north, east, south)
      const isNeighbour = areNeighbours(strips, at, link, one)
      clear = i16x8.sub(i16x8.add(clear, clear), v128.or(isAside, isNeighbour))
    }
    const isBeyond = v128.or(
      i16x8.gt_s(stepsOf(eightOf(strips.wests, first + 9), left, strips.shift), stepsOf(west, left, strips.shift)),
      i16x8.gt_s(
        stepsOf(eightOf(strips.norths, first + 9), top, strips.bandShift),
        stepsOf(south, top, strips.bandShift),
      ),
    )
    let further = ~i16x8.bitmask(isBeyond) & lanesBefore(max(first, count - 9), first)
    for (let pairs = ~i64x2.extract_lane(i8x16.narrow_i16x8_u(clear, clear), 0); pairs !== 0; pairs &= pairs - 1) {
      const visit = first + (<i32>ctz(pairs) >> 3)
      touch(contacts, visit, visit + 1 + (<i32>ctz(pairs) & 7))
    }
    for (; further !== 0; further &= further - 1) touchFurther(contacts, first + ctz(further), one)
    if (contacts.snapped.isFull || contacts.foreignCrossings < 0) return false
  }
  return true
}

/** @inline */
function areNeighbours(strips: Strips, at: i32, link: v128, one: v128): v128 {
  return i16x8.eq(i16x8.abs(i16x8.sub(eightOf(strips.links, at), link)), one)
}

/** @inline */
function stepsOf(values: v128, origin: v128, shift: i32): v128 {
  return i16x8.shr_s(i16x8.sub(values, origin), shift)
}

/** @inline */
function touchFurther(contacts: Contacts, visit: i32, one: v128): void {
  const strips = contacts.strips
  const end = strips.endAt(strips.stripOf(strips.wests[visit]), strips.souths[visit])
  const west = i16x8.splat(strips.wests[visit])
  const north = i16x8.splat(strips.norths[visit])
  const east = i16x8.splat(strips.easts[visit])
  const south = i16x8.splat(strips.souths[visit])
  const link = i16x8.splat(strips.links[visit])
  for (let at = visit + 9; at < end; at += 8) {
    const isAside = areAside(strips, at, west, north, east, south)
    const isNeighbour = areNeighbours(strips, at, link, one)
    for (let lanes = ~i16x8.bitmask(v128.or(isAside, isNeighbour)) & 255; lanes !== 0; lanes &= lanes - 1) {
      touch(contacts, visit, at + ctz(lanes))
    }
  }
  contacts.snapped.work += (end - visit) >> 3
}

/** For features that overlap on purpose, which are only kept from crossing themselves. It bends nothing. */
export function heatOwnCrossings(snapped: Snapped, strips: Strips): void {
  for (let strip = 0, visit = 0; strip < strips.count; strip++) {
    for (let last = strips.offsets[(strip + 1) * strips.bands]; visit < last && !snapped.isFull; visit++) {
      const end = strips.endAt(strip, strips.souths[visit])
      const segment = snapped.segments[strips.segments[visit]]
      const west = i16x8.splat(strips.wests[visit])
      const east = i16x8.splat(strips.easts[visit])
      const link = i16x8.splat(strips.links[visit])
      snapped.work += (end - visit) >> 4
      for (let at = visit + 1; at < end; at += 8) {
        const isAside = v128.or(
          i16x8.gt_s(eightOf(strips.wests, at), east),
          i16x8.gt_s(west, eightOf(strips.easts, at)),
        )
        const isOwn = v128.andnot(i16x8.eq(eightOf(strips.links, at), link), isAside)
        for (let lanes = i16x8.bitmask(isOwn) & lanesBefore(end, at); lanes !== 0; lanes &= lanes - 1) {
          const other = snapped.segments[strips.segments[at + ctz(lanes)]]
          snapped.work++
          heatCrossing(snapped, segment, other, segment.sideOf(other.ax, other.ay), segment.sideOf(other.bx, other.by))
        }
      }
    }
  }
}

/** @inline */
function spanOf(segment: Segment): i32 {
  return abs(segment.bx - segment.ax) + abs(segment.by - segment.ay)
}

/** @inline */
function shareAnEnd(a: Segment, b: Segment): bool {
  const ends = b.ends
  return v128.any_true(v128.or(i64x2.eq(a.ends, ends), i64x2.eq(a.ends, v128.shuffle<i64>(ends, ends, 1, 0))))
}

function touch(contacts: Contacts, visit: i32, other: i32): void {
  const strips = contacts.strips
  const a = contacts.snapped.segments[strips.segments[visit]]
  const b = contacts.snapped.segments[strips.segments[other]]
  const start = a.sideOf(b.ax, b.ay)
  const end = a.sideOf(b.bx, b.by)
  contacts.snapped.work++
  if (start * end > 0 && min(abs(start), abs(end)) > <f64>spanOf(a) * FINE) return
  // Two that share an end, as at the corner of three neighbours, do no more unless one turns back along the other.
  if (start * end === 0 && abs(start + end) > <f64>max(spanOf(a), spanOf(b)) * FINE && shareAnEnd(a, b)) return
  if (heatCrossing(contacts.snapped, a, b, start, end) && a.firstOfFeature !== b.firstOfFeature) {
    contacts.foreignCrossings--
  }
  const strip = strips.stripOf(strips.wests[visit])
  bendThroughEnds(contacts, strip, a, b)
  bendThroughEnds(contacts, strip, b, a)
}

/** Two segments may be together in several strips, so only the ends in this one count. */
function bendThroughEnds(contacts: Contacts, strip: i32, segment: Segment, other: Segment): void {
  bendThroughEnd(contacts, strip, segment, other, other.from, other.ax >> FINE_BITS, other.ay >> FINE_BITS)
  bendThroughEnd(contacts, strip, segment, other, other.to, other.bx >> FINE_BITS, other.by >> FINE_BITS)
}

/** @inline */
function bendThroughEnd(
  contacts: Contacts,
  strip: i32,
  segment: Segment,
  other: Segment,
  hot: i32,
  column: i32,
  row: i32,
): void {
  if (contacts.keepers[hot] === changetype<usize>(other) && contacts.strips.stripOf(column) === strip) {
    bendIfMet(contacts.snapped, segment, hot, column, row)
  }
}

/**
 * `start` and `end` are the sides of `a` that the ends of `b` are on.
 * @inline
 */
function heatCrossing(snapped: Snapped, a: Segment, b: Segment, start: f64, end: f64): bool {
  if (start * end >= 0 || b.sideOf(a.ax, a.ay) * b.sideOf(a.bx, a.by) >= 0) return false
  const x = <f64>b.ax + (<f64>(b.bx - b.ax) * start) / (start - end)
  const y = <f64>b.ay + (<f64>(b.by - b.ay) * start) / (start - end)
  for (let corner = 0; corner < 4; corner++) {
    snapped.heat(pixelAt(<i32>(x + (corner & 1 ? DOUBT : -DOUBT)), <i32>(y + (corner & 2 ? DOUBT : -DOUBT))))
  }
  return true
}
