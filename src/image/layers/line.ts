import type { Color } from '@maplibre/maplibre-gl-style-spec'
import type { Box, Paint, Stroke, Texture } from '../../kernel/layers.ts'
import type { LineValues } from '../style/values.ts'
import { type Batch, frameOf, type TileBatches } from './batches.ts'
import { paintOf, type Surface, withLayerOpacity } from './surface.ts'

const LEAST_OPACITY = 0.01
/** A child of an enlarged tile reaches this share of its side past its edges. */
const CHILD_BUFFER = 1 / 32
const MAX_DASHES = 64

const gradients = new WeakMap<Color[], Texture>()

export function paintLines(given: Surface, tiles: TileBatches<LineValues>[]): void {
  withLayerOpacity(given, tiles[0].batches[0].values['line-layer-opacity'], (surface) => {
    for (const tile of tiles) for (const batch of tile.batches) paintBatch(surface, tile, batch)
  })
}

function paintBatch(surface: Surface, tile: TileBatches<LineValues>, batch: Batch<LineValues>): void {
  const { values, features } = batch
  const { scale } = surface.view
  const [width, gap] = [values['line-width'] * scale, values['line-gap-width'] * scale]
  const paint = linePaintOf(surface, values)
  if (!paint || !(width > 0) || paint.opacity < LEAST_OPACITY) return
  const stroke: Omit<Stroke, 'measuredIn'> = {
    // An edge fades over one pixel, half of which is outside it.
    outer: (gap > 0 ? gap / 2 + width : width / 2) + 0.5,
    inner: gap > 0 ? gap / 2 + 0.5 : 0,
    fade: Math.max(0, values['line-blur']) * scale + 1,
    offset: values['line-offset'] * scale,
    cap: values['line-cap'],
    join: values['line-join'],
    mitreLimit: values['line-miter-limit'],
    roundLimit: values['line-round-limit'],
    along: 'texture' in paint ? alongOf(surface, paint.texture, batch) : undefined,
    dashes: values['line-pattern'] ? undefined : dashesOf(surface, values),
  }
  const isByChild = tile.cells[0].z > tile.square.z && (stroke.dashes || values['line-pattern'])
  for (const { box } of isByChild ? tile.cells : [tile.square]) {
    const buffer = isByChild ? (box[2] - box[0]) * CHILD_BUFFER : Infinity
    const measuredIn: Box = [box[0] - buffer, box[1] - buffer, box[2] + buffer, box[3] + buffer]
    surface.painter.stroke(features, frameOf(tile, box, values['line-translate'], scale), paint, {
      ...stroke,
      measuredIn,
    })
  }
}

function linePaintOf(surface: Surface, values: LineValues): Paint | undefined {
  const { 'line-gradient': colours, 'line-pattern': pattern, 'line-opacity': opacity } = values
  if (pattern || !colours) return paintOf(surface, values['line-color'], pattern, opacity)
  const texture = gradients.get(colours) ?? {
    width: colours.length,
    height: 1,
    rgba: Uint8Array.from(colours.flatMap(({ rgb }) => rgb.map((channel) => Math.round(channel * 255)))),
  }
  gradients.set(colours, texture)
  return { texture, opacity, scale: 1, x: 0, y: 0 }
}

/** The length that dashes and patterns are measured in. */
function unitOf({ view, growth }: Surface, values: LineValues): number {
  return values.wholeZoomWidth * growth * view.scale
}

function alongOf(surface: Surface, { width, height }: Texture, { values, kind }: Batch<LineValues>): Stroke['along'] {
  if (values['line-pattern']) return { rate: height / width / unitOf(surface, values) }
  return { start: kind.properties.mapbox_clip_start ?? 0, end: kind.properties.mapbox_clip_end ?? 1 }
}

function dashesOf(surface: Surface, values: LineValues): Stroke['dashes'] {
  const unit = unitOf(surface, values)
  const lengths = (values['line-dasharray'] ?? []).slice(0, MAX_DASHES).map((length) => Math.max(0, length) * unit)
  const period = lengths.reduce((sum, length) => sum + length, 0)
  if (!(period > 0)) return undefined
  const isRound = values['line-cap'] === 'round'
  const dashes: [start: number, end: number][] = []
  for (let at = 0, start = 0; at < lengths.length; start += lengths[at++]) {
    if (at % 2 || (lengths[at] === 0 && !isRound)) continue
    const last = dashes[dashes.length - 1]
    if (last?.[1] === start) last[1] += lengths[at]
    else dashes.push([start, start + lengths[at]])
  }
  // Dashes that touch are one, so that no seam shows between them. So are the last and the next period's first.
  if (dashes[0]?.[0] === 0 && dashes[dashes.length - 1][1] === period) {
    if (dashes.length === 1) return undefined
    dashes[0][0] = (dashes.pop() as number[])[0] - period
  }
  return {
    period,
    radius: isRound ? unit / 2 : 0,
    softness: surface.growth,
    spans: dashes.map(([start, end]) => [(start + end) / 2, (end - start) / 2]),
  }
}
