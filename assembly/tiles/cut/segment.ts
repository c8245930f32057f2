// A side of a polygon, clipped to the tile, in fine units.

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
  /** The address of an earlier segment that is this one backwards, as neighbours have, or 0. */
  twin: usize
  /** Segments before this one are another feature's. */
  firstOfFeature: i32

  @inline
  get ends(): v128 {
    return v128.load(changetype<usize>(this))
  }

  /**
   * Whether it needs snapping. One that stays in its pixel leaves no edge, and whatever crosses it does so in a hot pixel.
   */
  @inline
  get isFiled(): bool {
    return (i32(this.from !== this.to) & i32(this.twin === 0)) !== 0
  }

  /** These two are an end's x and y in one number. */
  @inline
  get start(): i64 {
    return load<i64>(changetype<usize>(this))
  }

  @inline
  get end(): i64 {
    return load<i64>(changetype<usize>(this), 8)
  }

  /** Exact. It is the distance from its line, times its length. */
  @inline
  sideOf(x: i32, y: i32): f64 {
    return <f64>(this.bx - this.ax) * (y - this.ay) - <f64>(this.by - this.ay) * (x - this.ax)
  }
}
