// A vector tile feature's commands, as paths of points. The tile came from elsewhere, so no count in it is trusted.
import { record, Slice, setResult, slice } from '../../memory'

const MOVE_TO = 1
const LINE_TO = 2
const CLOSE_PATH = 7

@unmanaged
export class Geometry {
  xy: Slice<f64>
  /** The point at which each path starts, and then the number of points. */
  starts: Slice<i32>
  paths: i32
  left: f64
  top: f64
  right: f64
  bottom: f64
}

/** With room for a feature of this many bytes. A point takes two at least, and one that closes a ring takes three. */
export function createGeometry(bytes: i32): Geometry {
  const geometry = record<Geometry>()
  geometry.xy = slice<f64>(((bytes * 2) / 3 + 2) * 2)
  geometry.starts = slice<i32>(bytes / 2 + 2)
  setResult(0, changetype<i32>(geometry.xy))
  setResult(1, changetype<i32>(geometry.starts))
  return geometry
}

/**
 * Gives the integer in the low 32 bits, and its length in bytes above them. Nearly all take one or two.
 * @inline
 */
function integerAt(at: usize): u64 {
  const bytes = <u32>load<u16>(at)
  if ((bytes & 0x8080) === 0x8080) return longIntegerAt(at)
  const hasSecond = (bytes >> 7) & 1
  return ((<u64>(1 + hasSecond)) << 32) | ((bytes & 127) | (((bytes >> 1) & 0x3f80) * hasSecond))
}

function longIntegerAt(at: usize): u64 {
  let value: u32 = 0
  let length: u32 = 0
  for (let byte: u32 = 128; byte > 127 && length < 10; length++) {
    byte = load<u8>(at + length)
    if (length < 5) value |= (byte & 127) << (length * 7)
  }
  return ((<u64>length) << 32) | value
}

/** @inline */
function stepOf(zigzag: u32): i32 {
  return <i32>(zigzag >> 1) ^ -(<i32>(zigzag & 1))
}

/** Each point becomes `point * scale + x, y`. Gives the number of paths, or -1 if the commands are damaged. */
export function decodeGeometry(geometry: Geometry, start: usize, end: usize, scale: f64, x: f64, y: f64): i32 {
  const xy = changetype<usize>(geometry.xy)
  const starts = geometry.starts
  const origin = f64x2(x, y)
  let least = f64x2.splat(Infinity)
  let greatest = f64x2.splat(-Infinity)
  let column = 0
  let row = 0
  let points = 0
  let paths = 0
  let isOpen = false
  for (let at = start; at < end; ) {
    const header = integerAt(at)
    at += <usize>(header >> 32)
    const command = <i32>(header & 7)
    if (command === CLOSE_PATH) {
      if (isOpen) v128.store(xy + points++ * 16, v128.load(xy + starts[paths - 1] * 16))
      isOpen = false
      continue
    }
    if (command !== MOVE_TO && (command !== LINE_TO || paths === 0)) return -1
    for (let count = <u32>header >> 3; count > 0; count--) {
      const across = integerAt(at)
      at += <usize>(across >> 32)
      const down = integerAt(at)
      at += <usize>(down >> 32)
      if (at > end) return -1
      column += stepOf(<u32>across)
      row += stepOf(<u32>down)
      if (command === MOVE_TO) starts[paths++] = points
      isOpen = true
      const point = f64x2.add(
        f64x2.mul(f64x2.convert_low_i32x4_s(i32x4(column, row, 0, 0)), f64x2.splat(scale)),
        origin,
      )
      v128.store(xy + points++ * 16, point)
      least = f64x2.pmin(least, point)
      greatest = f64x2.pmax(greatest, point)
    }
  }
  starts[paths] = points
  geometry.paths = paths
  v128.store(changetype<usize>(geometry), least, offsetof<Geometry>('left'))
  v128.store(changetype<usize>(geometry), greatest, offsetof<Geometry>('right'))
  return paths
}

/** Twice the area of a ring, positive if it goes clockwise on the page. */
export function areaOf(xy: Slice<f64>, start: i32, end: i32): f64 {
  let area: f64 = 0
  const x = xy[start * 2]
  const y = xy[start * 2 + 1]
  for (let at = start * 2 + 4; at < end * 2; at += 2) {
    area += (xy[at - 2] - x) * (xy[at + 1] - y) - (xy[at] - x) * (xy[at - 1] - y)
  }
  return area
}
