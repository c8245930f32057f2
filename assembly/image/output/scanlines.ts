// A canvas's rows as a PNG holds them before compression.
import { loadFour } from '../../lanes'
import { filledSlice, record, Slice, setResult, slice } from '../../memory'
import { Canvas } from '../canvas'

const MAX_COLOURS = 256
const SLOT_BITS = 11
/** 2^32 over the golden ratio, which spreads near colours apart. */
const HASH_FACTOR: u32 = 0x9e3779b1

@unmanaged
class Palette {
  colours: Slice<u32>
  count: i32
  /** A hash table of indexes into `colours`, with -1 for none. */
  slots: Slice<i16>
}

/** Result 0 is the number of colours, or 0 if there are too many for a palette. Result 1 is their address. */
export function findPalette(canvas: Canvas): Palette {
  const palette = record<Palette>()
  palette.colours = slice<u32>(MAX_COLOURS + 1)
  palette.slots = filledSlice<i16>(1 << SLOT_BITS, 255)
  const pixels = canvas.pixels
  const count = canvas.width * canvas.height
  for (let at = 0; at < count && palette.count <= MAX_COLOURS; at = endOfColour(pixels, at, count)) {
    indexOf(palette, pixels[at])
  }
  setResult(0, palette.count <= MAX_COLOURS ? palette.count : 0)
  setResult(1, changetype<i32>(palette.colours))
  return palette
}

/**
 * The first pixel after `start` with another colour, or `end`.
 * @inline
 */
function endOfColour(pixels: Slice<u32>, start: i32, end: i32): i32 {
  const colour = i32x4.splat(pixels[start])
  let at = start + 1
  for (; at < end; at += 4) {
    const differences = i32x4.bitmask(i32x4.ne(loadFour(pixels, at), colour))
    if (differences) return min(end, at + ctz(differences))
  }
  return end
}

/** Adds the colour if it is new. */
function indexOf(palette: Palette, colour: u32): i32 {
  const slots = palette.slots
  let slot = <i32>((colour * HASH_FACTOR) >>> (32 - SLOT_BITS))
  while (slots[slot] >= 0 && palette.colours[slots[slot]] !== colour) slot = (slot + 1) & ((1 << SLOT_BITS) - 1)
  if (slots[slot] < 0) {
    slots[slot] = <i16>palette.count
    palette.colours[palette.count++] = colour
  }
  return slots[slot]
}

/** Writes a row as palette indexes. It may write 15 bytes too many, as may `packRgb`. */
export function packIndexed(canvas: Canvas, y: i32, palette: Palette, out: usize): void {
  const start = y * canvas.width
  const end = start + canvas.width
  for (let at = start; at < end; ) {
    const index = i8x16.splat(<i8>indexOf(palette, canvas.pixels[at]))
    const next = endOfColour(canvas.pixels, at, end)
    for (; at < next; at += 16) v128.store(out + <usize>(at - start), index)
    at = next
  }
}

/** Writes a row without its alpha. If it `isFiltered`, each byte has the one above it taken away: PNG's filter 2. */
export function packRgb(canvas: Canvas, y: i32, isFiltered: bool, out: usize): void {
  const width = canvas.width
  for (let x = 0; x < width; x += 4) {
    let four = loadFour(canvas.pixels, y * width + x)
    if (isFiltered && y > 0) four = i8x16.sub(four, loadFour(canvas.pixels, (y - 1) * width + x))
    v128.store(out + <usize>x * 3, i8x16.shuffle(four, four, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0))
  }
}
