// How the viewer draws a set of tiles.
import type { ExpressionSpecification, LayerSpecification } from 'maplibre-gl'

export const SOURCE = 'shape'

const INK = '#0b6e99'

export function layersFor(fields: string[]): LayerSpecification[] {
  const from = { source: SOURCE, 'source-layer': 'shapes' }
  const only = (type: string): ExpressionSpecification => ['==', ['geometry-type'], type]
  const line = { type: 'line', ...from, layout: { 'line-join': 'round', 'line-cap': 'round' } } as const
  const name = [/^name$/i, /^title$/i, /name|nm$/i]
    .map((pattern) => fields.find((field) => pattern.test(field)))
    .find(Boolean)
  const layers: LayerSpecification[] = [
    {
      id: 'fills',
      type: 'fill',
      ...from,
      filter: only('Polygon'),
      paint: { 'fill-color': '#20a4c933', 'fill-antialias': false },
    },
    { id: 'outlines', ...line, filter: only('Polygon'), paint: { 'line-color': INK, 'line-width': 1.5 } },
    { id: 'lines', ...line, filter: only('LineString'), paint: { 'line-color': INK, 'line-width': 2.5 } },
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
