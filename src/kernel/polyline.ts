import { withDecoder, withEncoder } from './codec.ts'
import type { Address, ArenaExports } from './exports.ts'
import type { Instance } from './instance.ts'

/** Small enough for a batch to stay in the processor's cache between the copy and the kernel. */
const BATCH_POINTS = 2048
const MAX_UNBATCHED_POINTS = 65_536
/** The decoder may pass the count that it is asked for by this many. */
const MAX_RUN_POINTS = 258
const MAX_POINT_CHARS = 20
const NO_POINT = [Number.NaN, Number.NaN]
const DECODE_FAULTS = [undefined, 'bad-character', 'truncated', 'too-long', 'out-of-range'] as const

export type Points = Float64Array | ArrayLike<ArrayLike<number>>

export interface Rings {
  xy: Float64Array
  /** How many points there are up to the end of each ring. */
  ringEnds: ArrayLike<number>
}

export interface DecodeFault {
  fault: NonNullable<(typeof DECODE_FAULTS)[number]>
  offset: number
  /** With `out-of-range`: the point. */
  longitude: number
  latitude: number
}

/**
 * Encodes each ring as a polyline followed by a newline; points after the last ring end get no newline.
 * Gives the index of the first point instead if one is not a longitude and latitude.
 */
export function encodeRings(points: Points, ringEnds: ArrayLike<number>, precision: number): string | number {
  const pointCount = points instanceof Float64Array ? points.length / 2 : points.length
  return withEncoder((codec) => {
    const { allocate, release, encodeRings: encodeBatch } = codec.exports
    const xy = allocate(BATCH_POINTS * 16)
    const ends = allocate(BATCH_POINTS * 4)
    const start = allocate(0)
    let end = start
    for (let from = 0, ring = 0; from < pointCount || ring < ringEnds.length; ) {
      let to = Math.min(from + BATCH_POINTS, pointCount)
      let rings = 0
      for (; rings < BATCH_POINTS && ringEnds[ring] <= to; ring++)
        codec.ints[ends / 4 + rings++] = ringEnds[ring] - from
      if (rings === BATCH_POINTS) to = ringEnds[ring - 1]
      release(start)
      allocate(end - start + (to - from) * MAX_POINT_CHARS + rings)
      copyPoints(codec, points, from, to, xy)
      end = encodeBatch(xy, to - from, ends, rings, 10 ** precision, from > 0, end)
      if (end === 0) return from + codec.result(0)
      from = to
    }
    return codec.text(start, end)
  }, pointCount)
}

function copyPoints(
  { floats }: Instance<ArenaExports>,
  points: Points,
  from: number,
  to: number,
  target: Address,
): void {
  if (points instanceof Float64Array) floats.set(points.subarray(from * 2, to * 2), target / 8)
  else flatten(points, from, to, floats.subarray(target / 8))
}

function flatten(points: ArrayLike<ArrayLike<number>>, from: number, to: number, out: Float64Array): void {
  for (let index = from, at = 0; index < to; index++, at += 2) {
    const point = points[index] ?? NO_POINT
    const x = point[0]
    const y = point[1]
    // A typed array would turn null or "" into 0.
    if (typeof x === 'number' && typeof y === 'number') {
      out[at] = x
      out[at + 1] = y
    } else {
      out[at] = Number.NaN
    }
  }
}

/** Decodes newline-separated polylines. `checkCounts` may refuse them before any room is made. */
export function decodeRings(
  text: string,
  precision: number,
  checkCounts?: (points: number, rings: number) => void,
): Rings | DecodeFault {
  return withDecoder((codec) => {
    const { allocate, createDecoder, decodeBatch } = codec.exports
    const [start, end] = codec.putText(text)
    const decoder = createDecoder(start, end)
    const pointCount = codec.result(0) >> 1
    const newlines = codec.result(1)
    checkCounts?.(pointCount, newlines + 1)
    const ends = allocate((newlines + 1) * 4)
    const enough = pointCount < MAX_UNBATCHED_POINTS ? pointCount + 1 : BATCH_POINTS
    const batch = allocate((enough + MAX_RUN_POINTS) * 16)
    let xy: Float64Array | undefined
    let filled = 0
    do {
      const count = decodeBatch(decoder, 10 ** precision, batch, enough, ends)
      const fault = DECODE_FAULTS[codec.result(0)]
      if (fault) {
        const [longitude, latitude] = codec.floatsAt(batch + count * 16, 2)
        return { fault, offset: codec.result(1) - start, longitude, latitude }
      }
      // An array that is made as a copy is not zeroed first.
      if (count === pointCount) xy = new Float64Array(codec.floatsAt(batch, count * 2))
      else {
        xy ??= new Float64Array(pointCount * 2)
        xy.set(codec.floatsAt(batch, count * 2), filled)
      }
      filled += count * 2
    } while (codec.result(1) < end)
    if (newlines === 0) return { xy, ringEnds: [pointCount] }
    codec.intsAt(ends, newlines + 1)[newlines] = pointCount
    return { xy, ringEnds: codec.intsAt(ends, newlines + 1).slice() }
  })
}
