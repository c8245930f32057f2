// The rasteriser. A canvas lives in its memory, and is good only until the job or scope that made it ends.
import type { CanvasHandle } from './image-exports.ts'
import { type ImageJob, type Scope, withImageJob } from './image-job.ts'
import { LayerPainter } from './layers.ts'
import { Pen, type Rgba } from './pen.ts'

export { type Ink, type Pen, PIXELS, type Rgba, type Transform } from './pen.ts'

/** Strokes count their columns of samples in 16 bits. */
const MAX_WIDTH = 4095
/** How many bytes past a row's end packing may write. */
const ROW_OVERRUN = 16
const UP_FILTER = 2
/** The work for each pixel of a small canvas, such as a pin's, which is mostly edges. */
const BLEND_WORK = 5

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

/** From rrggbbaa. */
export function rgbaOf(hex: string): Rgba {
  const value = Number.parseInt(hex, 16)
  return (value >>> 24) | ((value >> 8) & 0xff00) | ((value & 0xff00) << 8) | (value << 24)
}

/** `job` must be synchronous. It fails once it has done `maxWork`, in units of about a nanosecond. */
export function withCanvas<T>(width: number, height: number, maxWork: number, job: (canvas: Canvas) => T): T {
  return withImageJob(maxWork, width * height, (imageJob) => job(new Canvas(imageJob, width, height)))
}

export class Canvas {
  readonly width: number
  readonly height: number
  readonly #job: ImageJob
  readonly #scope: Scope
  readonly #address: CanvasHandle

  constructor(job: ImageJob, width: number, height: number) {
    if (![width, height].every((side) => Number.isInteger(side) && side > 0) || width > MAX_WIDTH)
      throw new RangeError(`A canvas is whole pixels, and ${MAX_WIDTH} wide at most, not ${width} by ${height}.`)
    this.width = width
    this.height = height
    this.#job = job
    this.#scope = job.currentScope()
    this.#address = job.exports.createCanvas(width, height)
  }

  get #handle(): CanvasHandle {
    this.#job.check(this.#scope)
    return this.#address
  }

  /** Four bytes to a pixel. Good only until the next call. */
  get pixels(): Uint8Array {
    const start = this.#job.exports.pixelsOf(this.#handle)
    return this.#job.instance.bytes.subarray(start, start + this.width * this.height * 4)
  }

  /** Another canvas, clear, in the same memory. */
  sibling(width: number, height: number): Canvas {
    return new Canvas(this.#job, width, height)
  }

  /** Frees the canvases that `job` makes. */
  scoped(job: () => void): void {
    this.#job.scoped(job)
  }

  clear(colour: Rgba): void {
    this.#job.exports.clear(this.#handle, colour)
  }

  /**
   * Paints the shapes that `trace` gives as one layer, with exact edges: all their fills, and then all their strokes.
   * Neighbours leave no seam, and strokes that cross are no more opaque than one.
   */
  draw(trace: (pen: Pen) => void): void {
    const job = this.#job
    const handle = this.#handle
    job.scoped(() => {
      const pen = new Pen(job, handle)
      job.tracing(() => trace(pen))
      job.spend(pen.paint() + this.width * this.height * BLEND_WORK)
    })
  }

  /** Paints by the rules of a MapLibre style. The canvas's own methods must wait until `paint` is done. */
  layers(paint: (painter: LayerPainter) => void): void {
    const job = this.#job
    const handle = this.#handle
    const isOpaque = job.exports.convertAlpha(handle, true)
    job.scoped(() => paint(new LayerPainter(job, handle, this.width, this.height)))
    if (!isOpaque) job.exports.convertAlpha(handle, false)
    job.spend(this.width * this.height)
  }

  /** At whole pixels. */
  overlay(source: Canvas, left: number, top: number): void {
    this.#job.exports.overlay(this.#handle, source.#handle, left, top)
    this.#job.spend(source.width * source.height * BLEND_WORK)
  }

  /** Fits an opaque, square canvas to a rectangle of whole pixels. */
  resample(source: Canvas, left: number, top: number, width: number, height: number): void {
    this.scoped(() => this.#job.exports.resample(this.#handle, source.#handle, left, top, width, height))
  }

  /** Flat colours compress best as they are. Those that are `shaded` do better filtered. */
  scanlines(content: 'translucent' | 'flat' | 'shaded'): Scanlines {
    const { width, height } = this
    const rasteriser = this.#job.instance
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
