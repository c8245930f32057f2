// The layers of a style that show at a zoom, and word of whatever in it is not drawn.
import {
  createVisibilityExpression,
  type LayerSpecification,
  type StyleSpecification,
} from '@maplibre/maplibre-gl-style-spec'
import type { Warn } from '../../geometry/model.ts'
import { LAYER_TYPES, type LayerJson, StyleLayer } from './layer.ts'

const SOURCE_TYPES = ['vector', 'raster', 'geojson']
const FOOTPRINT_PAINT = ['color', 'opacity', 'pattern', 'translate']

const compiledLayers = new WeakMap<LayerSpecification, StyleLayer>()

export function layersAt(style: StyleSpecification, zoom: number, warn: Warn): StyleLayer[] {
  const state = Object.fromEntries(Object.entries(style.state ?? {}).map(([name, each]) => [name, each.default]))
  const undrawn = new Set<string>(style.terrain ? ['terrain'] : [])
  const layers = style.layers.flatMap((given) => {
    const { minzoom = -Infinity, maxzoom = Infinity, layout } = given
    if (zoom < minzoom || zoom >= maxzoom || layout?.visibility === 'none') return []
    if (
      Array.isArray(layout?.visibility) &&
      createVisibilityExpression(layout.visibility, 'visibility', state).evaluate() === 'none'
    )
      return []
    const layer = compiledLayers.get(given) ?? new StyleLayer(flattened(given), state)
    compiledLayers.set(given, layer)
    const { type, source: name = '' } = layer.json
    const source = style.sources[name]
    if (!LAYER_TYPES.includes(type)) undrawn.add(`${type} layers`)
    else if (type === 'background') return layer
    else if (source && !SOURCE_TYPES.includes(source.type)) undrawn.add(`${source.type} sources`)
    else if (source) {
      if (source.type === 'geojson' && source.cluster) undrawn.add('clusters (each point is drawn)')
      return (source.type === 'raster') === (type === 'raster') ? layer : []
    }
    return []
  })
  if (undrawn.size > 0) warn(`Left out what the style has and Zetland does not draw: ${[...undrawn].join(', ')}.`)
  return layers
}

/** Seen from straight above, an extrusion is its footprint. */
function flattened(layer: LayerSpecification): LayerJson {
  if (layer.type !== 'fill-extrusion') return layer as LayerJson
  const given: Record<string, unknown> = layer.paint ?? {}
  const paint = FOOTPRINT_PAINT.map((name) => [`fill-${name}`, given[`fill-extrusion-${name}`] ?? null])
  return { ...layer, type: 'fill', layout: {}, paint: Object.fromEntries(paint) }
}
