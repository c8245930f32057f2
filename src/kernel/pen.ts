// Traces the caller's geometry, and the built-in world, for `Canvas.draw`.
import { ZetlandError } from '../errors.ts'
import type { Address } from './exports.ts'
import type { CanvasHandle, DrawingHandle } from './image-exports.ts'
import type { ImageJob, Scope } from './image-job.ts'

/** Points go in this many at a time, so that the geometry is never held twice. */
const BATCH_POINTS = 1024
/** One step of a dashed path can be thousands of dashes, so its size is checked more often. */
const DASHED_BATCH_POINTS = 16
const MAX_DASH_BYTES = 24 * 1024 * 1024
const MAX_DASHES = 32
/** In pixels. A thinner line could fall between samples, so it is drawn this wide, and fainter. */
const THINNEST_STROKE = 0.5

/** Red, green, blue and alpha, as the bytes of a little-endian integer. */
export type Rgba = number

/** Lengths are in the canvas's pixels. */
export interface Ink {
  fill?: Rgba
  stroke?: Rgba
  strokeWidth?: number
  /** Dashes and gaps in turn, for a stroke with no fill. Each dash has round ends, which add to its length. */
  dashes?: number[]
}

/** The point `origin`, or 0, 0, is drawn at the pixel `x`, `y`, with `scale` pixels to a unit. */
export interface Transform {
  x: number
  y: number
  scale: number
  /** With this longitude and latitude, points are degrees, and are drawn in Web Mercator. */
  origin?: [longitude: number, latitude: number]
}

export class Pen {
  readonly #job: ImageJob
  readonly #scope: Scope
  readonly #batch: Address
  readonly #dashes: Address
  readonly #drawing: DrawingHandle
  #ink?: Ink
  #hasPath = false
  #dashBytes = 0

  constructor(job: ImageJob, canvas: CanvasHandle) {
    this.#job = job
    this.#scope = job.currentScope()
    this.#batch = job.exports.allocate(BATCH_POINTS * 2 * Float64Array.BYTES_PER_ELEMENT)
    this.#dashes = job.exports.allocate(MAX_DASHES * Float64Array.BYTES_PER_ELEMENT)
    this.#drawing = job.exports.createDrawing(canvas)
  }

  /** Begins a shape. Its paths are filled together, by the even-odd rule, and must be closed if it has a fill. */
  shape(ink: Ink, { x, y, scale, origin }: Transform, ...paths: ArrayLike<number>[]): void {
    this.#check()
    const { fill = 0, stroke = 0, strokeWidth = 0, dashes } = ink
    const { exports, instance } = this.#job
    if (dashes) {
      const isPattern = dashes.every((length) => length >= 0) && dashes.reduce((a, b) => a + b, 0) >= 1
      if (fill || !isPattern || dashes.length % 2 || dashes.length > MAX_DASHES)
        throw new RangeError(`Dashes are up to ${MAX_DASHES / 2} pairs, a pixel long in all, in a shape with no fill.`)
      instance.floatsAt(this.#dashes, dashes.length).set(dashes)
    }
    const alpha = Math.ceil((stroke >>> 24) * Math.min(1, strokeWidth / THINNEST_STROKE))
    const drawn = alpha && (stroke & 0xffffff) | (alpha << 24)
    exports.transformPoints(this.#drawing, !!origin, origin?.[0] ?? 0, origin?.[1] ?? 0, x, y, scale)
    const width = Math.max(THINNEST_STROKE, strokeWidth)
    exports.beginShape(this.#drawing, fill, drawn, width, this.#dashes, dashes?.length ?? 0)
    this.#ink = ink
    this.#hasPath = false
    for (const path of paths) this.path(Float64Array.from(path))
  }

  /** Adds a path to the latest shape, from points `start` up to `end`, or `continues` its latest path. */
  path(xy: Float64Array, start = 0, end = xy.length / 2, continues = false): void {
    this.#check()
    if (!this.#ink || (continues && !this.#hasPath)) throw new Error('Call shape(), and then path(), before this.')
    const { exports, instance } = this.#job
    const { dashes } = this.#ink
    const step = dashes ? DASHED_BATCH_POINTS : BATCH_POINTS
    for (let from = start; from < end; from += step) {
      const to = Math.min(end, from + step)
      if (dashes) this.#dashBytes -= exports.arenaTop()
      instance.floats.set(xy.subarray(from * 2, to * 2), this.#batch / Float64Array.BYTES_PER_ELEMENT)
      exports.addPoints(this.#drawing, this.#batch, to - from, from === start && !continues)
      this.#hasPath = true
      if (dashes) this.#dashBytes += exports.arenaTop()
      if (this.#dashBytes > MAX_DASH_BYTES)
        throw new ZetlandError('too-large', 'The lines have too many dashes to draw. Make the dashes longer.')
    }
  }

  /** For the canvas to call, once tracing is over. Gives the work that it took. */
  paint(): number {
    this.#job.check(this.#scope)
    return this.#job.exports.paint(this.#drawing, this.#job.workLeft)
  }

  #check(): void {
    if (!this.#scope.isOpen || !this.#job.isTracing)
      throw new Error('A pen is good only inside the draw() that gave it.')
  }
}

/** Points are the canvas's pixels. */
export const PIXELS: Transform = { x: 0, y: 0, scale: 1 }
