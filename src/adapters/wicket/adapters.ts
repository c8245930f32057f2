// The map libraries, behaving as Wicket's adapter files do.
import type { GeoJSON, Geometry, Polygon } from 'geojson'
import { geoJsonOf, readParsed } from '../../adapter-kit.ts'
import { type ArcGisLibrary, type ArcGisObject, geometriesOf, modelOfGeometry } from '../arcgis/convert.ts'
import { type GoogleLibrary, type GoogleObject, geoJsonOfOverlay, overlaysOf } from '../google-maps/convert.ts'
import { geoJsonOfLayer, type LeafletLibrary, type LeafletObject, layerOf } from '../leaflet/convert.ts'
import { featuresOf, gather } from '../shared.ts'

const CIRCLE_SIDES = 32

export interface Adapter {
  toObject(geometry: Geometry, config: object | undefined, isRectangle: boolean): unknown
  fromObject(object: unknown): { value: GeoJSON; isRectangle: boolean }
}

/** @example Wkt.use(leaflet(L)) */
export function leaflet(L: LeafletLibrary): Adapter {
  return {
    toObject: (geometry, config) => layerOf(geometry, L, config),
    fromObject: (object) => ({
      value: geoJsonOfLayer(object as LeafletObject, L, CIRCLE_SIDES),
      isRectangle: object instanceof L.Rectangle || object instanceof L.LatLngBounds,
    }),
  }
}

/** @example Wkt.use(googleMaps(google.maps)) */
export function googleMaps(maps: GoogleLibrary): Adapter {
  return {
    toObject(geometry, config, isRectangle) {
      if (!isRectangle || geometry.type !== 'Polygon' || !maps.Rectangle)
        return overlaysOf(geometry, maps, config, true)
      return new maps.Rectangle({ ...config, bounds: boundsOf(geometry) })
    },
    fromObject: (object) => ({
      value: geoJsonOfOverlay(object as GoogleObject, maps, CIRCLE_SIDES),
      isRectangle: [maps.Rectangle, maps.LatLngBounds].some((type) => type && object instanceof type),
    }),
  }
}

function boundsOf({ coordinates: [ring] }: Polygon): google.maps.LatLngBoundsLiteral {
  const [xs, ys] = [0, 1].map((axis) => ring.map((position) => position[axis]))
  return { west: Math.min(...xs), south: Math.min(...ys), east: Math.max(...xs), north: Math.max(...ys) }
}

/** As in Wicket, nothing is reprojected. @example Wkt.use(arcgis({ Point, Multipoint, Polyline, Polygon })) */
export function arcgis(library: ArcGisLibrary): Adapter {
  return {
    toObject(geometry, config: { spatialReference?: object; srs?: object } = {}) {
      return geometriesOf(readParsed(geometry), library, config.spatialReference ?? config.srs)
    },
    fromObject(object) {
      const value = geoJsonOf(modelOfGeometry(object as ArcGisObject))
      return {
        value: Array.isArray(object) ? gather(featuresOf(value).flatMap(({ geometry }) => geometry ?? [])) : value,
        isRectangle: 'xmin' in (object as object),
      }
    },
  }
}
