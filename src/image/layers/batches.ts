// A fill, line or circle layer's features, in the order that they are drawn, in runs that look alike.
import type { Box, Features, Frame } from '../../kernel/layers.ts'
import { remembering, type Sorter } from '../sources/selection.ts'
import type { Placed } from '../sources/sources.ts'
import { rangesOf, type SourceTile } from '../sources/tile.ts'
import type { StyleLayer, ZoomedLayer } from '../style/layer.ts'
import type { Description } from '../style/property.ts'
import type { Pair } from '../style/values.ts'

/** A GPU places points no more finely, so an edge a hair from a pixel's centre falls as it would there. */
const SUBPIXELS = 256

export interface Batch<Values> {
  values: Values
  /** One of its features. */
  kind: Description
  features: Features
}

export interface TileBatches<Values> extends Placed<SourceTile> {
  extent: number
  batches: Batch<Values>[]
}

export function batchesOf<Values>(
  layer: StyleLayer,
  zoomed: ZoomedLayer<Values>,
  sorter: Sorter,
  tiles: Placed<SourceTile>[],
): TileBatches<Values>[] {
  const { type, paint, 'source-layer': name } = layer.json
  const judge = remembering((kind) => (zoomed.accepts(kind) ? { values: zoomed.valuesOf(kind), kind } : undefined))
  const sortKey = `${type}-sort-key`
  return tiles.flatMap((placed) => {
    const tileLayer = placed.tile.layer(name)
    if (!tileLayer) return []
    const runs: { values: Values; kind: Description; indexes: number[] }[] = []
    sorter.select(placed.tile, tileLayer, judge, (index, { values, kind }) => {
      const last = runs[runs.length - 1]
      // Each piece of a line has its own stretch of a gradient.
      if (last?.values === values && !paint?.['line-gradient']) last.indexes.push(index)
      else runs.push({ values, kind, indexes: [index] })
    })
    const keyOf = ({ values }: { values: Values }): number => (values as Record<string, number>)[sortKey] ?? 0
    if (layer.isDataDriven(sortKey)) runs.sort((a, b) => keyOf(a) - keyOf(b))
    const batches = runs.map(({ values, kind, indexes }) => {
      return { values, kind, features: { tile: tileLayer.geometry, ranges: rangesOf(tileLayer, indexes) } }
    })
    return batches.length > 0 ? { ...placed, extent: tileLayer.extent, batches } : []
  })
}

/** `shift` is in the style's pixels. */
export function frameOf({ square, extent }: TileBatches<unknown>, clip: Box, shift: Pair, pixelRatio: number): Frame {
  const [left, top, right] = square.box
  const [x, y] = [left + shift[0] * pixelRatio, top + shift[1] * pixelRatio].map(
    (at) => Math.round(at * SUBPIXELS) / SUBPIXELS,
  )
  return { scale: (right - left) / extent, x, y, clip }
}
