// The options of vector tiles.
import { MAX_ZOOM } from '../tiles/options.ts'
import { antimeridian, anyText, flag, option, READ_OPTIONS, whole } from './schemas.ts'

/** These can differ from one request to the next, without preparing the shapes again. */
export const LAYER_OPTIONS = {
  labels: option('Add a layer, labels, with one point inside each polygon feature.', flag),
  properties: option('The properties to keep, with commas between. Default: all.', anyText),
}

export const TILE_OPTIONS = {
  ...LAYER_OPTIONS,
  maxZoom: option(
    'The deepest zoom, at which nothing is simplified. Default: what the detail needs.',
    whole(0, MAX_ZOOM),
  ),
  antimeridian,
  ...READ_OPTIONS,
}
