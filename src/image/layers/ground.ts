// A layer that is not of symbols, with its features chosen, and ready to paint.
import type { Sorter } from '../sources/selection.ts'
import type { LoadedSource } from '../sources/sources.ts'
import type { Context, StyleLayer } from '../style/layer.ts'
import type { BackgroundValues, CircleValues, FillValues, LineValues, RasterValues } from '../style/values.ts'
import { paintBackground } from './background.ts'
import { batchesOf, type TileBatches } from './batches.ts'
import { paintCircles } from './circle.ts'
import { paintFills } from './fill.ts'
import { paintLines } from './line.ts'
import { paintRaster } from './raster.ts'
import type { Surface } from './surface.ts'

export interface GroundLayer {
  paint(surface: Surface): void
  isEmpty?: boolean
  /** It hides all that is under it, everywhere. */
  isOpaque?: boolean
}

/** Adds the patterns that it needs to `images`. */
export function groundLayerOf(
  layer: StyleLayer,
  context: Context,
  sorter: Sorter,
  source: LoadedSource | undefined,
  images: Set<string>,
): GroundLayer {
  const { type } = layer.json
  const notePattern = (values: unknown): void => {
    const pattern = (values as Record<string, { name: string } | undefined>)[`${type}-pattern`]
    if (pattern?.name) images.add(pattern.name)
  }
  const ofFeatures = <Values>(paint: (surface: Surface, tiles: TileBatches<Values>[]) => void): GroundLayer => {
    const tiles = batchesOf(layer, layer.at<Values>(context), sorter, source?.vector ?? [])
    for (const { batches } of tiles) for (const { values } of batches) notePattern(values)
    return tiles.length > 0 ? { paint: (surface) => paint(surface, tiles) } : { paint() {}, isEmpty: true }
  }
  if (type === 'fill') return ofFeatures<FillValues>(paintFills)
  if (type === 'line') return ofFeatures<LineValues>(paintLines)
  if (type === 'circle') return ofFeatures<CircleValues>(paintCircles)
  if (type === 'raster') {
    const values = layer.at<RasterValues>(context).valuesOf()
    return { paint: (surface) => paintRaster(surface, values, source?.raster ?? []) }
  }
  const values = layer.at<BackgroundValues>(context).valuesOf()
  notePattern(values)
  const isOpaque = !values['background-pattern'] && values['background-color'].a * values['background-opacity'] >= 1
  return { paint: (surface) => paintBackground(surface, values), isOpaque }
}
