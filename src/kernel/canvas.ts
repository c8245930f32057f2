// The rasteriser. A canvas lives in its memory, and is good only until the job or scope that made it ends.
import type { CanvasHandle } from './image-exports.ts'
import { type ImageJob, type Scope, withImageJob } from './image-job.ts'
import { LayerPainter } from './layers.ts'
import { Pen, type Rgba } from './pen.ts'
import { type Content, type Scanlines, scanlinesOf } from './scanlines.ts'

export { type Ink, type Pen, PIXELS, type Rgba, type Transform } from './pen.ts'

/** Strokes count their columns of samples in 16 bits. */
const MAX_WIDTH = 4095
/** The work for each pixel of a small canvas, such as a pin's, which is mostly edges. */
const BLEND_WORK = 5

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

  scanlines(content: Content): Scanlines {
    const handle = this.#handle
    return this.#job.scoped(() => scanlinesOf(this.#job.instance, handle, this.width, this.height, content))
  }
}
