// The rasteriser. A canvas lives in its memory, and is good only until the job or scope that made it ends.
import wasm from '#wasm/image'
import { ZetlandError } from '../errors.ts'
import type { Address } from './exports.ts'
import type { CanvasHandle, DrawingHandle, ImageExports } from './image-exports.ts'
import { type Instance, jobRunner } from './instance.ts'

/** Points go in this many at a time, so that the geometry is never held twice. */
const BATCH_POINTS = 1024
/** In pixels. A thinner line could fall between samples, so it is drawn this wide, and fainter. */
const THINNEST_STROKE = 0.5
/** How many bytes past a row's end packing may write. */
const ROW_OVERRUN = 16
const UP_FILTER = 2
/** The work for each pixel of a small canvas, such as a pin's, which is mostly edges. */
const BLEND_WORK = 5

/** Red, green, blue and alpha, as the bytes of a little-endian integer. */
export type Rgba = number

export interface Ink {
  fill?: Rgba
  stroke?: Rgba
  /** In the canvas's pixels. */
  strokeWidth?: number
}

/** A PNG's image data before compression: each row is its filter's number, and then its pixels. */
export interface Scanlines {
  width: number
  height: number
  bytes: Uint8Array<ArrayBuffer>
  /** Bytes to a pixel: 1 with a palette, 3 if it is opaque, or else 4. */
  channels: 1 | 3 | 4
  /** Four bytes to a colour. */
  palette?: Uint8Array
}

type Rasteriser = Instance<ImageExports>

const withRasteriser = jobRunner<ImageExports>(wasm)

/** From rrggbbaa. */
export function rgbaOf(hex: string): Rgba {
  const value = Number.parseInt(hex, 16)
  return (value >>> 24) | ((value >> 8) & 0xff00) | ((value & 0xff00) << 8) | (value << 24)
}

/** `job` must be synchronous. It fails once it has done `maxWork`, in units of about a nanosecond. */
export function withCanvas<T>(width: number, height: number, maxWork: number, job: (canvas: Canvas) => T): T {
  return withRasteriser((rasteriser) => job(new Canvas(rasteriser, width, height, { left: maxWork })), width * height)
}

export class Canvas {
  readonly width: number
  readonly height: number
  readonly #rasteriser: Rasteriser
  readonly #handle: CanvasHandle
  /** Shared with its siblings. */
  readonly #work: { left: number }

  constructor(rasteriser: Rasteriser, width: number, height: number, work: { left: number }) {
    this.#work = work
    this.width = width
    this.height = height
    this.#rasteriser = rasteriser
    this.#handle = rasteriser.exports.createCanvas(width, height)
  }

  /** Four bytes to a pixel. Good only until the next call. */
  get pixels(): Uint8Array {
    const start = this.#rasteriser.exports.pixelsOf(this.#handle)
    return this.#rasteriser.bytes.subarray(start, start + this.width * this.height * 4)
  }

  /** Another canvas, clear, in the same memory. */
  sibling(width: number, height: number): Canvas {
    return new Canvas(this.#rasteriser, width, height, this.#work)
  }

  /** Frees the canvases that `job` makes. */
  scoped(job: () => void): void {
    this.#rasteriser.scoped(job)
  }

  clear(colour: Rgba): void {
    this.#rasteriser.exports.clear(this.#handle, colour)
  }

  /** Paints the shapes that `trace` gives: all their fills, and then all their strokes. It must make no canvas. */
  draw(trace: (pen: Pen) => void): void {
    const { exports } = this.#rasteriser
    this.scoped(() => {
      const batch = exports.allocate(BATCH_POINTS * 2 * Float64Array.BYTES_PER_ELEMENT)
      const drawing = exports.createDrawing(this.#handle)
      trace(new Pen(this.#rasteriser, drawing, batch))
      this.#spend(exports.paint(drawing, this.#work.left) + this.width * this.height * BLEND_WORK)
    })
  }

  #spend(work: number): void {
    this.#work.left -= work
    if (this.#work.left >= 0) return
    const advice = 'Ask for a smaller size or scale, or draw it with the library or the command.'
    throw new ZetlandError('too-large', `The shapes overlap too many times to draw here. ${advice}`)
  }

  /** At whole pixels. */
  overlay(source: Canvas, left: number, top: number): void {
    this.#rasteriser.exports.overlay(this.#handle, source.#handle, left, top)
    this.#spend(source.width * source.height * BLEND_WORK)
  }

  /** Fits an opaque, square canvas to a rectangle of whole pixels. */
  resample(source: Canvas, left: number, top: number, width: number, height: number): void {
    this.scoped(() => this.#rasteriser.exports.resample(this.#handle, source.#handle, left, top, width, height))
  }

  /** Flat colours compress best as they are. Those that are `shaded` do better filtered. */
  scanlines(content: 'translucent' | 'flat' | 'shaded'): Scanlines {
    const { width, height } = this
    const rasteriser = this.#rasteriser
    const { exports } = rasteriser
    const found = exports.findPalette(this.#handle)
    const [count, colours] = [rasteriser.result(0), rasteriser.result(1)]
    const palette = count > 0 ? rasteriser.bytes.slice(colours, colours + count * 4) : undefined
    const channels = palette ? 1 : content === 'translucent' ? 4 : 3
    const isFiltered = channels === 3 && content === 'shaded'
    const rowBytes = width * channels
    const packed = exports.allocate(rowBytes + ROW_OVERRUN)
    const bytes = new Uint8Array((rowBytes + 1) * height)
    for (let y = 0; y < height; y++) {
      if (channels === 1) exports.packIndexed(this.#handle, y, found, packed)
      if (channels === 3) exports.packRgb(this.#handle, y, isFiltered, packed)
      const row = channels === 4 ? exports.pixelsOf(this.#handle) + y * rowBytes : packed
      bytes[y * (rowBytes + 1)] = isFiltered ? UP_FILTER : 0
      bytes.set(rasteriser.bytes.subarray(row, row + rowBytes), y * (rowBytes + 1) + 1)
    }
    return { width, height, bytes, channels, palette }
  }
}

/** Its points are the canvas's pixels until it is told otherwise. */
export class Pen {
  readonly #rasteriser: Rasteriser
  readonly #drawing: DrawingHandle
  readonly #batch: Address

  constructor(rasteriser: Rasteriser, drawing: DrawingHandle, batch: Address) {
    this.#rasteriser = rasteriser
    this.#drawing = drawing
    this.#batch = batch
  }

  /** Points are now counted from this place on the canvas, in units of `scale` pixels. */
  usePixels(x: number, y: number, scale: number): void {
    this.#rasteriser.exports.usePixels(this.#drawing, x, y, scale)
  }

  /** Points are now longitude and latitude, with this place in the middle of the canvas. */
  useMercator(longitude: number, latitude: number, pixelsPerDegree: number): void {
    this.#rasteriser.exports.useMercator(this.#drawing, longitude, latitude, pixelsPerDegree)
  }

  /** Begins a shape. Its paths are filled together, by the even-odd rule, and must be closed if it has a fill. */
  shape({ fill = 0, stroke = 0, strokeWidth = 0 }: Ink, ...paths: ArrayLike<number>[]): void {
    const alpha = Math.ceil((stroke >>> 24) * Math.min(1, strokeWidth / THINNEST_STROKE))
    const drawn = alpha && (stroke & 0xffffff) | (alpha << 24)
    this.#rasteriser.exports.beginShape(this.#drawing, fill, drawn, Math.max(THINNEST_STROKE, strokeWidth))
    for (const path of paths) this.path(Float64Array.from(path))
  }

  /** Adds a path to the latest shape, from points `start` up to `end`, or `continues` its latest path. */
  path(xy: Float64Array, start = 0, end = xy.length / 2, continues = false): void {
    for (let from = start; from < end; from += BATCH_POINTS) {
      const to = Math.min(end, from + BATCH_POINTS)
      this.#rasteriser.floats.set(xy.subarray(from * 2, to * 2), this.#batch / Float64Array.BYTES_PER_ELEMENT)
      this.#rasteriser.exports.addPoints(this.#drawing, this.#batch, to - from, from === start && !continues)
    }
  }
}
