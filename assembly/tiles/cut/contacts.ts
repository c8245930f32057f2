// Goes through the few pairs of segments whose boxes meet. It heats the pixels where they cross, and bends each through
// the other's ends. Of all the ends in a hot pixel only one does that, its keeper, so that no bend is found twice.
import { filledSlice, record, Slice } from '../../memory'
import { bendAllThrough, bendIfMet } from './bends'
import { Segment } from './segment'
import { Snapped } from './snapped'
import { eightOf, lanesBefore, Strips } from './strips'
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
export function findContacts(snapped: Snapped, strips: Strips, count: i32, foreignCrossings: i32): bool {
  const contacts = record<Contacts>()
  contacts.snapped = snapped
  contacts.strips = strips
  contacts.keepers = filledSlice<usize>(snapped.pixels.count, 0)
  contacts.foreignCrossings = foreignCrossings
  const ends = snapped.pixels.count
  chooseKeepers(contacts, count)
  if (strips.areLinksExact) bendNeighbours(contacts, count)
  const wests = strips.wests
  const norths = strips.norths
  const easts = strips.easts
  const souths = strips.souths
  const links = strips.links
  const one = i16x8.splat(strips.areLinksExact ? 1 : -1)
  for (let strip = 0, visit = 0; strip < strips.count; strip++) {
    for (let last = strips.offsets[(strip + 1) * strips.bands]; visit < last; visit++) {
      const end = strips.endAt(strip, souths[visit])
      const west = i16x8.splat(wests[visit])
      const north = i16x8.splat(norths[visit])
      const east = i16x8.splat(easts[visit])
      const south = i16x8.splat(souths[visit])
      const link = i16x8.splat(links[visit])
      for (let at = visit + 1; at < end; at += 8) {
        const isAside = v128.or(
          v128.or(i16x8.gt_s(eightOf(wests, at), east), i16x8.gt_s(west, eightOf(easts, at))),
          v128.or(i16x8.gt_s(eightOf(norths, at), south), i16x8.gt_s(north, eightOf(souths, at))),
        )
        const isNeighbour = i16x8.eq(i16x8.abs(i16x8.sub(eightOf(links, at), link)), one)
        let lanes = ~i16x8.bitmask(v128.or(isAside, isNeighbour)) & lanesBefore(end, at)
        for (; lanes !== 0; lanes &= lanes - 1) {
          touch(
            contacts,
            strip,
            snapped.segments[strips.segments[visit]],
            snapped.segments[strips.segments[at + ctz(lanes)]],
          )
        }
      }
      if (end - visit < 16) continue
      snapped.work += (end - visit) >> 3
      if (snapped.isFull || contacts.foreignCrossings < 0) return false
    }
  }
  if (contacts.foreignCrossings < 0) return false
  // A pixel with no keeper has a crossing, or a whole ring.
  for (let hot = 0; hot < snapped.pixels.count; hot++) {
    if ((hot >= ends || contacts.keepers[hot] === 0) && !snapped.isFull) bendAllThrough(snapped, strips, hot)
  }
  return !snapped.isFull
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

function chooseKeepers(contacts: Contacts, count: i32): void {
  const keepers = contacts.keepers
  for (let index = 0; index < count; index++) {
    const segment = contacts.snapped.segments[index]
    if (!segment.isFiled) continue
    keepers[segment.from] = changetype<usize>(segment)
    keepers[segment.to] = changetype<usize>(segment)
  }
}

/** One that leads straight on from another cannot cross it, but may turn back along it. */
function bendNeighbours(contacts: Contacts, count: i32): void {
  const segments = contacts.snapped.segments
  for (let index = 0, latest = segments[0]; index < count; index++) {
    const segment = segments[index]
    if (!segment.isFiled) continue
    // A pixel's far corner is two halves from its near one, on each axis.
    const reach = <f64>max(spanOf(latest), spanOf(segment)) * FINE
    if (abs(latest.sideOf(segment.bx, segment.by)) <= reach && latest.leadsTo(segment) && latest.isFiled) {
      bendThroughEnds(contacts, -1, latest, segment)
      bendThroughEnds(contacts, -1, segment, latest)
    }
    latest = segment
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

function touch(contacts: Contacts, strip: i32, a: Segment, b: Segment): void {
  const start = a.sideOf(b.ax, b.ay)
  const end = a.sideOf(b.bx, b.by)
  contacts.snapped.work++
  if (start * end > 0 && min(abs(start), abs(end)) > <f64>spanOf(a) * FINE) return
  // Two that share an end, as at the corner of three neighbours, do no more unless one turns back along the other.
  if (start * end === 0 && abs(start + end) > <f64>max(spanOf(a), spanOf(b)) * FINE && shareAnEnd(a, b)) return
  if (heatCrossing(contacts.snapped, a, b, start, end) && a.firstOfFeature !== b.firstOfFeature) {
    contacts.foreignCrossings--
  }
  bendThroughEnds(contacts, strip, a, b)
  bendThroughEnds(contacts, strip, b, a)
}

/** Two segments may be together in several strips, so only the ends in this one count, unless it is -1. */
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
  if (contacts.keepers[hot] === changetype<usize>(other) && (strip < 0 || contacts.strips.stripOf(column) === strip)) {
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
