// Draws a style's layers. Every call says where, within what and with what, so nothing carries over from one to the next.
import type { Address } from './exports.ts'
import type { CanvasHandle, LayerHandle } from './image-exports.ts'
import type { ImageJob, Scope } from './image-job.ts'
import { damagedGeometry, type TileGeometry } from './tile-geometry.ts'

const [FILL, OUTLINE, STROKE, CIRCLE] = [0, 1, 2, 3]
const CAPS = { butt: 0, round: 1, square: 2 }
const JOINS = { miter: 0, round: 1, bevel: 2 }
const QUAD_FLOATS = 10
/** Makes ties, of which maps have many, fall as they do on a GPU: a pixel's centre on a left or bottom edge is inside. */
const [NUDGE_X, NUDGE_Y] = [-1 / 1024, 1 / 1024]

/** In pixels. */
export type Box = readonly [left: number, top: number, right: number, bottom: number]

/** A point of a tile is drawn at `point * scale + x, y`, and only within the clip. */
export interface Frame {
  scale: number
  x: number
  y: number
  clip: Box
}

/** A colour, with each channel from 0 to 1 and times its alpha. */
export interface Premultiplied {
  r: number
  g: number
  b: number
  a: number
}

/** Four bytes to a pixel, not premultiplied. */
export interface Texture {
  width: number
  height: number
  rgba: Uint8Array
}

/** A signed distance field: a byte to a pixel, with 192 on the outline. */
export interface Field {
  width: number
  height: number
  distances: Uint8Array
}

/** A texture repeats from the pixel `x`, `y`, with `scale` pixels to each of its own. */
export type Paint = { opacity: number } & (
  | { colour: Premultiplied }
  | { texture: Texture; scale: number; x: number; y: number }
)

/** Some of a tile's features: for each, the start and end of its commands, and its type. */
export interface Features {
  tile: TileGeometry
  ranges: Int32Array
}

/** See assembly/image/coverage/stroke.ts. */
export interface Stroke {
  outer: number
  inner: number
  fade: number
  offset: number
  cap: keyof typeof CAPS
  join: keyof typeof JOINS
  mitreLimit: number
  roundLimit: number
  /** Where distances along a line start from. */
  measuredIn: Box
  /** For a texture: how many repeat in a pixel along the line, or else the shares of it at the line's two ends. */
  along?: { rate: number } | { start: number; end: number }
  dashes?: { period: number; radius: number; softness: number; spans: [middle: number, halfLength: number][] }
}

export interface Circle {
  radius: number
  rimWidth: number
  fade: number
  rim: Premultiplied
  /** Only points within it are drawn. */
  centresIn: Box
}

/** The corner `x`, `y` and the steps to its neighbours are in pixels. The rest is the rectangle of the picture. */
export type Quad = [
  x: number,
  y: number,
  acrossX: number,
  acrossY: number,
  downX: number,
  downY: number,
  u: number,
  v: number,
  width: number,
  height: number,
]

/** In the field's units, from 0 to 1. */
export interface Contour {
  edge: number
  softness: number
  /** Past this, it fades out again. */
  hollow?: number
}

export class LayerPainter {
  readonly whole: Box
  readonly #job: ImageJob
  readonly #scope: Scope
  readonly #canvas: CanvasHandle
  readonly #layer: LayerHandle
  readonly #quad: Address
  /** Tiles, textures and fields, each copied in once. */
  readonly #copies = new Map<object, Address>()
  #crossings?: Address

  constructor(job: ImageJob, canvas: CanvasHandle, width: number, height: number) {
    this.whole = [0, 0, width, height]
    this.#job = job
    this.#scope = job.currentScope()
    this.#canvas = canvas
    this.#layer = job.exports.createLayer(canvas)
    this.#quad = job.exports.allocate(QUAD_FLOATS * Float64Array.BYTES_PER_ELEMENT)
  }

  cover(clip: Box, paint: Paint): void {
    this.#begin(clip, paint)
    this.#job.exports.fillClip(this.#layer)
    this.#end()
  }

  fill(features: Features, frame: Frame, paint: Paint): void {
    this.#check()
    this.#crossings ??= this.#job.exports.createCrossings(this.#canvas)
    this.#draw(FILL, features, frame, paint, this.#crossings)
  }

  /** A line one pixel wide round each ring. */
  outline(features: Features, frame: Frame, paint: Paint): void {
    this.#draw(OUTLINE, features, frame, paint, 0)
  }

  stroke(features: Features, frame: Frame, paint: Paint, stroke: Stroke): void {
    const { along = { rate: 0 }, dashes: { period = 0, radius = 0, softness = 0, spans = [] } = {} } = stroke
    const record = Float64Array.of(
      ...[stroke.outer, stroke.inner, stroke.fade, stroke.offset, CAPS[stroke.cap], JOINS[stroke.join]],
      ...[stroke.mitreLimit, stroke.roundLimit, ...stroke.measuredIn],
      ...('rate' in along ? [along.rate, 0, 0] : [0, along.start, along.end]),
      ...[period, radius, softness, spans.length, ...spans.flat()],
    )
    this.#draw(STROKE, features, frame, paint, record)
  }

  circles(features: Features, frame: Frame, paint: Paint, { radius, rimWidth, fade, rim, centresIn }: Circle): void {
    const record = Float64Array.of(radius, rimWidth, fade, rim.r, rim.g, rim.b, rim.a, ...nudged(centresIn))
    this.#draw(CIRCLE, features, frame, paint, record)
  }

  blit(texture: Texture, quad: Quad, clip: Box, opacity: number, filter: 'linear' | 'nearest'): void {
    this.#begin(clip, { texture, opacity, scale: 1, x: 0, y: 0 })
    this.#job.exports.blitTexture(this.#layer, this.#putQuad(quad), filter === 'nearest')
    this.#end()
  }

  blitField(field: Field, quad: Quad, paint: Paint, { edge, softness, hollow = Infinity }: Contour): void {
    const { width, height, distances } = field
    if (width < 2 || height < 2 || distances.length < width * height) throw new RangeError('The field is too small.')
    this.#begin(this.whole, paint)
    const address = this.#copyOf(distances)
    this.#job.exports.blitField(this.#layer, this.#putQuad(quad), address, width, height, edge, softness, hollow)
    this.#end()
  }

  /** Frees the tiles and textures that `paint` is the first to use. */
  scoped(paint: () => void): void {
    this.#check()
    const [kept, crossings] = [new Set(this.#copies.keys()), this.#crossings]
    this.#job.instance.scoped(paint)
    for (const key of this.#copies.keys()) if (!kept.has(key)) this.#copies.delete(key)
    this.#crossings = crossings
  }

  /** What `paint` draws is blended in as one picture, so that its overlaps are no more opaque than the rest. */
  group(opacity: number, paint: (painter: LayerPainter) => void): void {
    this.#check()
    const [, , width, height] = this.whole
    const { exports } = this.#job
    this.#job.scoped(() => {
      const sheet = exports.createCanvas(width, height)
      paint(new LayerPainter(this.#job, sheet, width, height))
      exports.setClip(this.#layer, ...this.whole)
      exports.setTexture(this.#layer, sheet, opacity, 1, 0, 0)
      exports.setWorkLeft(this.#layer, this.#job.workLeft)
      exports.fillClip(this.#layer)
      this.#end()
    })
  }

  #draw(way: number, { tile, ranges }: Features, frame: Frame, paint: Paint, tool: Address | Float64Array): void {
    const { exports, instance } = this.#job
    this.#begin(frame.clip, paint)
    exports.setTransform(this.#layer, frame.scale, frame.x + NUDGE_X, frame.y + NUDGE_Y)
    const commands = this.#copyOf(tile.commands)
    const isSound = instance.scoped(() => {
      const record = typeof tool === 'number' ? tool : instance.put(tool)
      return exports.drawFeatures(this.#layer, way, record, commands, instance.put(ranges), ranges.length / 3)
    })
    if (!isSound) throw damagedGeometry(tile)
    this.#end()
  }

  #begin(clip: Box, paint: Paint): void {
    this.#check()
    const { exports } = this.#job
    const opacity = Math.max(0, Math.min(1, paint.opacity))
    exports.setClip(this.#layer, clip[0] + NUDGE_X, clip[1] + NUDGE_Y, clip[2] + NUDGE_X, clip[3] + NUDGE_Y)
    exports.setWorkLeft(this.#layer, Math.min(this.#job.workLeft, Number.MAX_SAFE_INTEGER))
    if ('colour' in paint) {
      const { r, g, b, a } = paint.colour
      exports.setColour(this.#layer, r * opacity, g * opacity, b * opacity, a * opacity)
    } else exports.setTexture(this.#layer, this.#textureOf(paint.texture), opacity, 1 / paint.scale, paint.x, paint.y)
  }

  #end(): void {
    const before = Math.min(this.#job.workLeft, Number.MAX_SAFE_INTEGER)
    this.#job.spend(before - this.#job.exports.workLeftOf(this.#layer), "The map's layers and labels are too many")
  }

  #check(): void {
    if (this.#job.currentScope() === this.#scope) return
    this.#job.check(this.#scope)
    throw new Error('A painter cannot be used inside a scope or group that began after it.')
  }

  #putQuad(quad: Quad): Address {
    const { floats } = this.#job.instance
    const at = this.#quad / Float64Array.BYTES_PER_ELEMENT
    for (let index = 0; index < QUAD_FLOATS; index++) floats[at + index] = quad[index]
    floats[at] += NUDGE_X
    floats[at + 1] += NUDGE_Y
    return this.#quad
  }

  #copyOf(bytes: Uint8Array): Address {
    const address = this.#copies.get(bytes) ?? this.#job.instance.put(bytes)
    this.#copies.set(bytes, address)
    return address
  }

  #textureOf({ width, height, rgba }: Texture): CanvasHandle {
    if (!this.#copies.has(rgba)) {
      if (!(width * height > 0) || rgba.length !== width * height * 4)
        throw new RangeError('A texture has the wrong size.')
      const { exports, instance } = this.#job
      const canvas = exports.createCanvas(width, height)
      instance.bytes.set(rgba, exports.pixelsOf(canvas))
      exports.convertAlpha(canvas, true)
      this.#copies.set(rgba, canvas)
    }
    return this.#copies.get(rgba) as CanvasHandle
  }
}

function nudged([left, top, right, bottom]: Box): Box {
  // A little further than the points are, so that one on the left or top edge is inside whatever the rounding.
  return [left + NUDGE_X - 1e-6, top + NUDGE_Y - 1e-6, right + NUDGE_X - 1e-6, bottom + NUDGE_Y - 1e-6]
}
