// The TileJSON 3.0.0 that describes a set of tiles.
import { latitudeAt, MAX_MERCATOR_LATITUDE, mercatorY, nearLongitude } from '../geometry/mercator.ts'
import type { Bounds } from '../geometry/planar.ts'
import { quoteSome } from '../wording.ts'
import { LAYERS } from './mvt.ts'
import type { Layers } from './options.ts'
import type { Summary } from './prepare.ts'
import { MAX_DEEPEST_BYTES } from './sizes.ts'

/** In degrees: about a centimetre. */
const HAIR = 1e-7
/** Tiles round the equator at the deepest zoom that a client asks for. */
const MOST_COLUMNS = 2 ** 22
/** As a share of such a tile. */
const ON_BORDER = 1e-6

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
  vector_layers: {
    id: string
    fields: Record<string, string>
    /** The zoom from which each field is in the tiles. It is absent if they all are from zoom 0. */
    field_minzooms?: Record<string, number>
    minzoom: number
    maxzoom: number
  }[]
  /** What was dropped or repaired. */
  warnings: string[]
}

export function tileJsonOf(summary: Summary, template: string, layers: Layers): TileJson {
  const { maxZoom, fieldTypes } = summary
  const { firstZooms, hasLabels } = layers
  const zooms = { minzoom: 0, maxzoom: maxZoom }
  const fitted = onMap(summary.bounds)
  const [west, south, east, north] = fitted
  const size = Math.max(east - west, mercatorY(north) - mercatorY(south))
  const zoom = Math.max(0, Math.min(maxZoom, Math.floor(Math.log2(360 / size))))
  const { names } = layers.fieldsAt(maxZoom)
  const byName = <T>(values: T[]): Record<string, T> =>
    Object.fromEntries(names.flatMap((name, field) => (name === undefined ? [] : [[name, values[field]]])))
  const hasLate = names.some((name, field) => name !== undefined && firstZooms[field] > 0)
  const layer = { fields: byName(fieldTypes), ...(hasLate && { field_minzooms: byName(firstZooms) }), ...zooms }
  return {
    tilejson: '3.0.0',
    tiles: [template],
    ...zooms,
    bounds: tileBounds(fitted, summary.hasMarkers),
    fit_bounds: fitted,
    center: [nearLongitude((west + east) / 2), latitudeAt((mercatorY(south) + mercatorY(north)) / 2), zoom],
    vector_layers: [LAYERS.shapes, ...(hasLabels ? [LAYERS.labels] : [])].map((id) => ({ id, ...layer })),
    warnings: warningsOf(summary, layers),
  }
}

/** What no tile has. */
export function warningsOf({ warnings, maxZoom }: Summary, layers: Layers): string[] {
  const { later } = layers.fieldsAt(maxZoom)
  const reason = `a tile of zoom ${maxZoom} would be over ${MAX_DEEPEST_BYTES / 1e6} MB`
  return later.length > 0
    ? [...warnings, `Left out the properties ${quoteSome(later, 20)}, as ${reason}.`]
    : [...warnings]
}

function onMap([west, south, east, north]: Bounds): Bounds {
  const shift = nearLongitude((west + east) / 2) - (west + east) / 2
  const [bottom, top] = [south, north].map((y) => Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, y)))
  const turns = Math.round(shift / 360) * 360
  return east - west >= 360 ? [-180, bottom, 180, top] : [west + turns, bottom, east + turns, top]
}

/**
 * Clients ask for no tile that the bounds only touch. But a marker on a border belongs to the tile east or south of it,
 * and half of a line along a border is drawn by the tile beyond. Bounds with no area are refused too.
 */
function tileBounds([west, south, east, north]: Bounds, hasMarkers: boolean): Bounds {
  const hairAt = (degrees: number, isFlat: boolean): number => {
    const column = (degrees / 360) * MOST_COLUMNS
    return isFlat || Math.abs(column - Math.round(column)) < ON_BORDER ? HAIR : 0
  }
  const [left, right] = [west - hairAt(west, west === east), east + hairAt(east, west === east)]
  const [bottom, top] = [
    south - hairAt(mercatorY(south), south === north),
    north + hairAt(mercatorY(north), south === north),
  ]
  const goesRound = west < -180 || east > 180 || (east === 180 && (hasMarkers || west === east))
  return [
    goesRound ? -180 : Math.max(-180, left),
    Math.max(-MAX_MERCATOR_LATITUDE, bottom),
    goesRound ? 180 : Math.min(180, right),
    Math.min(MAX_MERCATOR_LATITUDE, top),
  ]
}
