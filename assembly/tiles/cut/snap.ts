// Snap rounding (Hobby, "Practical segment intersection with finite precision output", 1999). A pixel is hot if it has
// a vertex or a crossing in it, and each segment is bent through every hot pixel that it meets. Rounded segments can
// then meet only at their ends, and nothing changes sides: shapes may shrink to nothing, but cannot come to overlap.
import { arenaTop, filledSlice, Records, record, release, Slice, slice } from '../../memory'
import { columnOf, FINE, FINE_BITS, pixelAt, rowOf } from './view'

/** Room for crossings and for bends, besides a share for each segment. A tile that needs more is thinned. */
const SPARE_ROOM = 65536
/** Pairs looked at: a few tenths of a second. Only a tangle needs more. */
const MAX_WORK = 60000000
/** In fine units: more than a computed crossing can be out by. */
const DOUBT: f64 = 1e-5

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
  /** Segments before this one are another feature's. */
  firstOfFeature: i32
}

/** Lists of numbers that share one store. */
@unmanaged
export class Links {
  values: Slice<i32>
  nexts: Slice<i32>
  count: i32
  capacity: i32

  static withRoom(capacity: i32): Links {
    const links = record<Links>()
    links.values = slice<i32>(capacity + 1)
    links.nexts = slice<i32>(capacity + 1)
    links.capacity = capacity
    return links
  }

  @inline
  get isFull(): bool {
    return this.count === this.capacity
  }

  /** Gives the list's new head, or its old one if there is no room. */
  @inline
  prepend(head: i32, value: i32): i32 {
    this.values[this.count] = value
    this.nexts[this.count] = head
    return this.isFull ? head : this.count++
  }
}

@unmanaged
export class Snapped {
  segments: Records<Segment>
  /** A hot pixel is known by its place here. The lists are those of a hash table. */
  pixels: Links
  buckets: Slice<i32>
  hashShift: i32
  bends: Links
  /** Squares of 2^`shift` pixels from `west` and `north`, each with a list of the segments that meet it. */
  squares: Slice<i32>
  visitors: Links
  shift: i32
  west: i32
  north: i32
  columns: i32
  work: i32
  /** How many more crossings between two features may be heated. */
  foreignCrossings: i32

  @inline
  get isFull(): bool {
    return this.pixels.isFull || this.bends.isFull || this.work > MAX_WORK
  }

  /** Makes a pixel hot. */
  heat(pixel: i32): i32 {
    const pixels = this.pixels
    const bucket = (pixel * <i32>0x9e3779b1) >>> this.hashShift
    for (let hot = this.buckets[bucket]; hot >= 0; hot = pixels.nexts[hot]) if (pixels.values[hot] === pixel) return hot
    this.buckets[bucket] = pixels.prepend(this.buckets[bucket], pixel)
    return pixels.count - 1
  }

  @inline
  squareAt(column: i32, row: i32): i32 {
    return ((row - this.north) >> this.shift) * this.columns + ((column - this.west) >> this.shift)
  }
}

export function snap(segments: Records<Segment>, count: i32): Snapped {
  const snapped = record<Snapped>()
  snapped.segments = segments
  // A few are flaws in a shared border, which snapping tidies. Many mean that the features overlap on purpose.
  snapped.foreignCrossings = 16 + count / 32
  snapped.hashShift = clz(count | 15) - 1
  snapped.buckets = filledSlice<i32>(1 << (32 - snapped.hashShift), 255)
  snapped.pixels = Links.withRoom(count * 2 + SPARE_ROOM)
  snapped.bends = Links.withRoom(count + SPARE_ROOM)
  for (let at = 0; at < count; at++) {
    const segment = segments[at]
    const isJoined = at > 0 && segments[at - 1].bx === segment.ax && segments[at - 1].by === segment.ay
    segment.from = isJoined ? segments[at - 1].to : snapped.heat(pixelAt(segment.ax, segment.ay))
    segment.to = snapped.heat(pixelAt(segment.bx, segment.by))
    segment.firstBend = -1
  }
  if (count === 0) return snapped
  const mark = arenaTop()
  layOutSquares(snapped, count)
  // One that stays in its pixel leaves no edge, and whatever crosses it does so in a hot pixel.
  for (let at = 0; at < count && !snapped.isFull; at++) if (segments[at].from !== segments[at].to) enter(snapped, at)
  for (let hot = 0; hot < snapped.pixels.count && !snapped.isFull; hot++) bendThrough(snapped, hot)
  release(mark)
  return snapped
}

/** Squares are as small as they can be without far outnumbering the segments, or being met by each of them many times. */
function layOutSquares(snapped: Snapped, count: i32): void {
  let least = i16x8.splat(i16.MAX_VALUE)
  let greatest = i16x8.splat(0)
  for (let hot = 0; hot < snapped.pixels.count; hot++) {
    least = i16x8.min_s(least, i32x4.splat(snapped.pixels.values[hot]))
    greatest = i16x8.max_s(greatest, i32x4.splat(snapped.pixels.values[hot]))
  }
  snapped.west = columnOf(i32x4.extract_lane(least, 0))
  snapped.north = rowOf(i32x4.extract_lane(least, 0))
  const width = columnOf(i32x4.extract_lane(greatest, 0)) - snapped.west
  const height = rowOf(i32x4.extract_lane(greatest, 0)) - snapped.north
  let length: i64 = 0
  for (let at = 0; at < count; at++) {
    const segment = snapped.segments[at]
    length += ((abs(segment.bx - segment.ax) + abs(segment.by - segment.ay)) >> FINE_BITS) + 2
  }
  let shift = 0
  while (length >> shift > <i64>count * 2 || ((width >> shift) + 1) * ((height >> shift) + 1) > count * 8) shift++
  snapped.shift = shift
  snapped.columns = (width >> shift) + 1
  snapped.squares = filledSlice<i32>(snapped.columns * ((height >> shift) + 1), 255)
  let visits = 0
  for (let at = 0; at < count; at++) {
    const from = snapped.pixels.values[snapped.segments[at].from] - i32x4.extract_lane(least, 0)
    const to = snapped.pixels.values[snapped.segments[at].to] - i32x4.extract_lane(least, 0)
    const rows = abs((rowOf(to) >> shift) - (rowOf(from) >> shift))
    visits += 1 + abs((columnOf(to) >> shift) - (columnOf(from) >> shift)) + rows * 2
  }
  snapped.visitors = Links.withRoom(visits)
}

/** Lists a segment in each square that it meets, and heats the pixels where it crosses those already there. */
function enter(snapped: Snapped, index: i32): void {
  const segment = snapped.segments[index]
  const goesSouth = segment.ay <= segment.by
  const ax = goesSouth ? segment.ax : segment.bx
  const ay = goesSouth ? segment.ay : segment.by
  const bx = goesSouth ? segment.bx : segment.ax
  const by = goesSouth ? segment.by : segment.ay
  const shift = snapped.shift + FINE_BITS
  const west = snapped.west << FINE_BITS
  const north = snapped.north << FINE_BITS
  const lastRow = (by - north) >> shift
  for (let row = (ay - north) >> shift, from = ax, to = 0; row <= lastRow; row++, from = to) {
    to = row === lastRow ? bx : ax + <i32>((<f64>(bx - ax) * (north + ((row + 1) << shift) - ay)) / (by - ay))
    // A unit each way covers the rounding.
    const first = (max(min(from, to) - 1, min(ax, bx)) - west) >> shift
    const last = (min(max(from, to) + 1, max(ax, bx)) - west) >> shift
    for (let square = row * snapped.columns + first; square <= row * snapped.columns + last; square++) {
      const visitors = snapped.visitors
      for (let link = snapped.squares[square]; link >= 0; link = visitors.nexts[link]) {
        const isForeign = visitors.values[link] < segment.firstOfFeature
        if (isForeign && snapped.foreignCrossings <= 0) break
        snapped.work++
        const crosses = heatCrossing(snapped, segment, snapped.segments[visitors.values[link]])
        if (crosses && isForeign) snapped.foreignCrossings--
      }
      snapped.squares[square] = visitors.prepend(snapped.squares[square], index)
    }
  }
}

/** @inline */
function sideOf(segment: Segment, x: i32, y: i32): f64 {
  return <f64>(segment.bx - segment.ax) * (y - segment.ay) - <f64>(segment.by - segment.ay) * (x - segment.ax)
}

/** @inline */
function heatCrossing(snapped: Snapped, a: Segment, b: Segment): bool {
  const start = sideOf(a, b.ax, b.ay)
  const end = sideOf(a, b.bx, b.by)
  if (start * end >= 0 || sideOf(b, a.ax, a.ay) * sideOf(b, a.bx, a.by) >= 0) return false
  const x = <f64>b.ax + (<f64>(b.bx - b.ax) * start) / (start - end)
  const y = <f64>b.ay + (<f64>(b.by - b.ay) * start) / (start - end)
  for (let corner = 0; corner < 4; corner++) {
    snapped.heat(pixelAt(<i32>(x + (corner & 1 ? DOUBT : -DOUBT)), <i32>(y + (corner & 2 ? DOUBT : -DOUBT))))
  }
  return true
}

function bendThrough(snapped: Snapped, hot: i32): void {
  const column = columnOf(snapped.pixels.values[hot])
  const row = rowOf(snapped.pixels.values[hot])
  const visitors = snapped.visitors
  for (let link = snapped.squares[snapped.squareAt(column, row)]; link >= 0; link = visitors.nexts[link]) {
    const segment = snapped.segments[visitors.values[link]]
    snapped.work++
    if (segment.from === hot || segment.to === hot || !meets(segment, column, row)) continue
    segment.firstBend = snapped.bends.prepend(segment.firstBend, hot)
  }
}

/**
 * Exact. A tie is settled as if the segment lay a hair to the east, and less than that to the south.
 * @inline
 */
function meets(segment: Segment, column: i32, row: i32): bool {
  const dx = segment.bx - segment.ax
  const dy = segment.by - segment.ay
  const side = sideOf(segment, column * FINE + FINE / 2, row * FINE + FINE / 2)
  const reach = <f64>(abs(dx) + abs(dy)) * (FINE / 2)
  if (abs(side) > reach || (dy > 0 || (dy === 0 && dx < 0) ? side : -side) === reach) return false
  const isAcross = ((segment.ax >> FINE_BITS) - column) * ((segment.bx >> FINE_BITS) - column) <= 0
  return isAcross && ((segment.ay >> FINE_BITS) - row) * ((segment.by >> FINE_BITS) - row) <= 0
}
