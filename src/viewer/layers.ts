// How the viewer draws a set of tiles.
import type { ExpressionSpecification, LayerSpecification } from 'maplibre-gl'

export const SOURCE = 'shape'
/** Those that can be clicked. */
export const SHAPE_LAYERS = ['fills', 'lines', 'points']

const INK = '#0b6e99'

export function layersFor(fields: string[]): LayerSpecification[] {
  const from = { source: SOURCE, 'source-layer': 'shapes' }
  const only = (type: string): ExpressionSpecification => ['==', ['geometry-type'], type]
  const name = fields.find((field) => /^(name|title)$/i.test(field)) ?? fields.find((field) => /name|nm$/i.test(field))
  const layers: LayerSpecification[] = [
    {
      id: 'fills',
      type: 'fill',
      ...from,
      filter: only('Polygon'),
      paint: { 'fill-color': '#20a4c944', 'fill-antialias': false },
    },
    {
      id: 'lines',
      type: 'line',
      ...from,
      layout: { 'line-join': 'round', 'line-cap': 'round' },
      paint: { 'line-color': INK, 'line-width': ['case', only('Polygon'), 1, 2] },
    },
    {
      id: 'points',
      type: 'circle',
      ...from,
      filter: only('Point'),
      paint: { 'circle-color': INK, 'circle-radius': 4, 'circle-stroke-color': '#fff', 'circle-stroke-width': 1 },
    },
  ]
  if (name === undefined) return layers
  return layers.concat({
    id: 'labels',
    type: 'symbol',
    source: SOURCE,
    'source-layer': 'labels',
    // With no `glyphs` in the style, MapLibre draws text in the browser's own fonts.
    layout: {
      'text-field': ['to-string', ['get', name]],
      'text-font': ['sans-serif'],
      'text-size': 13,
      'text-padding': 8,
    },
    paint: { 'text-color': '#14232e', 'text-halo-color': '#fff', 'text-halo-width': 1.5 },
  })
}
