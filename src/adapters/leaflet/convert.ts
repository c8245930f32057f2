import type { Feature, GeoJSON, Geometry, Position } from 'geojson'
import type * as Leaflet from 'leaflet'
import { circleAround } from '../../adapter-kit.ts'
import { closed, gather, opened, rectangle, unknownObject } from '../shared.ts'

/** The `L` of Leaflet 1.9. */
export type LeafletLibrary = Pick<
  typeof Leaflet,
  | 'marker'
  | 'polyline'
  | 'polygon'
  | 'featureGroup'
  | 'LatLng'
  | 'LatLngBounds'
  | 'Marker'
  | 'Circle'
  | 'CircleMarker'
  | 'Polyline'
  | 'Polygon'
  | 'Rectangle'
  | 'LayerGroup'
  | 'FeatureGroup'
>
export type LeafletObject = Leaflet.Layer | Leaflet.LatLng | Leaflet.LatLngBounds | LeafletObject[]
export type LayerOptions = Leaflet.PolylineOptions & Leaflet.MarkerOptions

/** The sphere on which Leaflet measures. */
const EARTH_RADIUS = 6_371_000

/** Groups made for a GeometryCollection, which must come back as one even if its members are alike. */
const collections = new WeakSet<object>()

type WithFeature = Leaflet.Layer & { feature?: Partial<Feature> }

export function layerOf(value: GeoJSON | null, L: LeafletLibrary, options: LayerOptions = {}): Leaflet.Layer {
  const latLng = ([lng, lat, alt]: Position): Leaflet.LatLng => new L.LatLng(lat, lng, alt)
  const rings = (polygon: Position[][]): Leaflet.LatLng[][] =>
    polygon.filter((ring) => ring.length > 0).map((ring) => opened(ring).map(latLng))
  // A group lists its layers in the order that Leaflet first saw them, so each is added before the next is made.
  const group = (members: (GeoJSON | null)[]): Leaflet.Layer =>
    members.reduce((layers, member) => layers.addLayer(layerOf(member, L, options)), L.featureGroup())
  switch (value?.type) {
    case undefined:
      return group([])
    case 'FeatureCollection':
      return group(value.features)
    case 'Feature':
      // Where L.geoJSON keeps it too.
      return Object.assign(layerOf(value.geometry, L, options), { feature: value })
    case 'GeometryCollection': {
      const layer = group(value.geometries)
      collections.add(layer)
      return layer
    }
    case 'Point':
      return value.coordinates.length > 0 ? L.marker(latLng(value.coordinates), options) : group([])
    case 'MultiPoint':
      return group(
        value.coordinates.filter((point) => point.length > 0).map((coordinates) => ({ type: 'Point', coordinates })),
      )
    case 'LineString':
      return L.polyline(value.coordinates.map(latLng), options)
    case 'MultiLineString':
      return L.polyline(
        value.coordinates.map((line) => line.map(latLng)),
        options,
      )
    case 'Polygon':
      return L.polygon(rings(value.coordinates), options)
    case 'MultiPolygon':
      return L.polygon(
        value.coordinates.map(rings).filter((polygon) => polygon.length > 0),
        options,
      )
  }
}

export function geoJsonOfLayer(object: LeafletObject, L: LeafletLibrary, circleSides: number): GeoJSON {
  const members = (objects: LeafletObject[]): GeoJSON[] => objects.map((each) => geoJsonOfLayer(each, L, circleSides))
  if (Array.isArray(object)) return gather(members(object))
  const value =
    object instanceof L.LayerGroup
      ? gather(members(object.getLayers()), object instanceof L.FeatureGroup && !collections.has(object))
      : shapeOf(object, L, circleSides)
  const { feature } = object as WithFeature
  if (!feature || value.type === 'Feature' || value.type === 'FeatureCollection') return value
  return { type: 'Feature', id: feature.id, properties: feature.properties ?? {}, geometry: value }
}

function shapeOf(object: LeafletObject, L: LeafletLibrary, circleSides: number): Geometry {
  if (object instanceof L.LatLng) return { type: 'Point', coordinates: positionOf(object) }
  if (object instanceof L.LatLngBounds)
    return rectangle(object.getWest(), object.getSouth(), object.getEast(), object.getNorth())
  if (object instanceof L.Circle) {
    const { lng, lat } = object.getLatLng()
    return { type: 'Polygon', coordinates: [circleAround(lng, lat, object.getRadius() / EARTH_RADIUS, circleSides)] }
  }
  if (object instanceof L.Marker || object instanceof L.CircleMarker)
    return { type: 'Point', coordinates: positionOf(object.getLatLng()) }
  if (!(object instanceof L.Polyline))
    throw unknownObject('Leaflet', 'a marker, line, polygon, rectangle, circle, group or bounds')

  // How deep the points lie says which type it is.
  const latLngs: unknown[] = object.getLatLngs()
  let depth = 1
  for (let inner = latLngs[0]; Array.isArray(inner); inner = inner[0]) depth++
  const line = (points: unknown): Position[] => (points as Leaflet.LatLng[]).map(positionOf)
  if (!(object instanceof L.Polygon)) {
    return depth === 1
      ? { type: 'LineString', coordinates: line(latLngs) }
      : { type: 'MultiLineString', coordinates: latLngs.map(line) }
  }
  const rings = (polygon: unknown): Position[][] =>
    (polygon as unknown[])
      .map(line)
      .filter((ring) => ring.length > 0)
      .map(closed)
  if (depth > 2) return { type: 'MultiPolygon', coordinates: latLngs.map(rings) }
  if (!(object instanceof L.Rectangle)) return { type: 'Polygon', coordinates: rings(latLngs) }
  // Its corners, not its bounds, as a drawing plugin may have turned it. Leaflet starts at the south-west one.
  const [first, ...others] = line(latLngs[0])
  return { type: 'Polygon', coordinates: [closed([...others, first])] }
}

function positionOf({ lng, lat, alt }: Leaflet.LatLng): Position {
  return alt === undefined ? [lng, lat] : [lng, lat, alt]
}
