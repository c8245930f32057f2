// What snap rounding finds: the hot pixels, and where each segment bends.
import { Records, record, Slice, slice } from '../../memory'
import { Segment } from './segment'

/** Pairs looked at: a few tenths of a second. Only a tangle needs more. */
const MAX_WORK = 60000000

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
  work: i32

  @inline
  get isFull(): bool {
    return this.pixels.isFull || this.bends.isFull || this.work > MAX_WORK
  }

  /** Makes a pixel hot. */
  @inline
  heat(pixel: i32): i32 {
    const pixels = this.pixels
    const bucket = (pixel * <i32>0x9e3779b1) >>> this.hashShift
    let hot = this.buckets[bucket]
    while (hot >= 0 && pixels.values[hot] !== pixel) hot = pixels.nexts[hot]
    if (hot >= 0) return hot
    this.buckets[bucket] = pixels.prepend(this.buckets[bucket], pixel)
    return pixels.count - 1
  }
}
