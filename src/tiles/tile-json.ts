// The TileJSON 3.0.0 that describes a set of tiles.
import { latitudeAt, MAX_MERCATOR_LATITUDE, mercatorY, nearLongitude } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import { LAYERS } from './mvt.ts'
import type { Layers } from './options.ts'
import type { Summary } from './prepare.ts'

/** In degrees: about a centimetre. */
const HAIR = 1e-7
/** Tiles round the equator at the deepest zoom that a client asks for. */
const MOST_COLUMNS = 2 ** 18

export interface TileJson {
  tilejson: '3.0.0'
  tiles: string[]
  minzoom: number
  maxzoom: number
  /** From -180 to 180 if the shapes cross that meridian, as TileJSON's bounds may not. */
  bounds: [west: number, south: number, east: number, north: number]
  /** The same box with longitudes that may pass 180, for a map to fit. */
  fit_bounds: [west: number, south: number, east: number, north: number]
  center: [longitude: number, latitude: number, zoom: number]
  vector_layers: { id: string; fields: Record<string, string>; minzoom: number; maxzoom: number }[]
  /** What was dropped or repaired. */
  warnings: string[]
}

export function tileJsonOf(summary: Summary, template: string, { names, hasLabels }: Layers): TileJson {
  const { maxZoom, fieldTypes, warnings } = summary
  const zooms = { minzoom: 0, maxzoom: maxZoom }
  const fitted = onMap(summary.bounds)
  const [west, south, east, north] = fitted
  const size = Math.max(east - west, mercatorY(north) - mercatorY(south))
  const zoom = Math.max(0, Math.min(maxZoom, Math.floor(Math.log2(360 / size))))
  const fields = Object.fromEntries(
    names.flatMap((name, field) => (name === undefined ? [] : [[name, fieldTypes[field]]])),
  )
  return {
    tilejson: '3.0.0',
    tiles: [template],
    ...zooms,
    bounds: tileBounds(fitted, summary.hasMarkers),
    fit_bounds: fitted,
    center: [nearLongitude((west + east) / 2), latitudeAt((mercatorY(south) + mercatorY(north)) / 2), zoom],
    vector_layers: [LAYERS.shapes, ...(hasLabels ? [LAYERS.labels] : [])].map((id) => ({ id, fields, ...zooms })),
    warnings: [...warnings],
  }
}

function onMap([west, south, east, north]: Bounds): Bounds {
  const shift = nearLongitude((west + east) / 2) - (west + east) / 2
  const [bottom, top] = [south, north].map((y) => Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, y)))
  const turns = Math.round(shift / 360) * 360
  return east - west >= 360 ? [-180, bottom, 180, top] : [west + turns, bottom, east + turns, top]
}

/** Clients ask for no tile that the bounds only touch, but a marker on a border belongs to the tile east or south of it. */
function tileBounds([west, south, east, north]: Bounds, hasMarkers: boolean): Bounds {
  const isOnMeridian = (hasMarkers || west === east) && Number.isInteger((east / 360) * MOST_COLUMNS)
  const isOnEquator = (hasMarkers || south === north) && south === 0
  const [right, bottom] = [isOnMeridian ? east + HAIR : east, isOnEquator ? -HAIR : south]
  return west < -180 || right > 180 ? [-180, bottom, 180, north] : [west, bottom, right, north]
}
