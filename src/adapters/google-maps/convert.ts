/// <reference types="google.maps" preserve="true" />
import type { GeoJSON, Geometry, LineString, Polygon, Position } from 'geojson'
import { circleAround, geoJsonOf, nearLongitude, readParsed, signedArea } from '../../adapter-kit.ts'
import { closed, featuresOf, gather, opened, partsOf, rectangle, unknownObject } from '../shared.ts'

type Maps = typeof google.maps

/** `google.maps`, or what `importLibrary` gave, merged. A class that was not loaded is simply not recognised. */
export type GoogleLibrary = Pick<Maps, 'Polyline' | 'Polygon'> &
  Partial<Pick<Maps, 'Marker' | 'Rectangle' | 'Circle' | 'LatLng' | 'LatLngBounds' | 'Point' | 'Data' | 'marker'>> &
  Partial<Pick<Maps['marker'], 'AdvancedMarkerElement'>>

export type Overlay =
  google.maps.Marker | google.maps.marker.AdvancedMarkerElement | google.maps.Polyline | google.maps.Polygon

export type GoogleObject =
  | Overlay
  | google.maps.Rectangle
  | google.maps.Circle
  | google.maps.LatLng
  | google.maps.LatLngBounds
  | google.maps.Point
  | google.maps.Data
  | google.maps.Data.Feature
  | google.maps.Data.Geometry
  | GoogleObject[]

export interface OverlayOptions extends google.maps.PolygonOptions, google.maps.PolylineOptions {
  /** Makes points AdvancedMarkerElements, which need a map with a map ID, instead of Markers. */
  advancedMarkers?: boolean
  title?: string
}

/** The sphere on which Google measures. */
const EARTH_RADIUS = 6_378_137

/** One overlay for a point, line or polygon, and an array for anything else. */
export function overlaysOf(
  value: GeoJSON,
  maps: GoogleLibrary,
  options: OverlayOptions = {},
  keepsClosingPoint = false,
): Overlay | Overlay[] {
  const { advancedMarkers, ...rest } = options
  const AdvancedMarker = maps.AdvancedMarkerElement ?? maps.marker?.AdvancedMarkerElement
  const latLng = ([lng, lat]: Position): google.maps.LatLng | google.maps.LatLngLiteral =>
    maps.LatLng ? new maps.LatLng(lat, lng) : { lat, lng }
  const overlayOf = (part: Geometry): Overlay[] => {
    if (part.type === 'LineString') return [new maps.Polyline({ ...rest, path: part.coordinates.map(latLng) })]
    if (part.type === 'Polygon') {
      const paths = withHolesTurned(part.coordinates).map((ring) =>
        (keepsClosingPoint ? ring : opened(ring)).map(latLng),
      )
      return [new maps.Polygon({ ...rest, paths })]
    }
    if (part.type !== 'Point' || part.coordinates.length === 0) return []
    const position = latLng(part.coordinates)
    if (maps.Marker && !advancedMarkers) return [new maps.Marker({ ...rest, position })]
    if (!AdvancedMarker) throw new TypeError("Load Google's marker library, and pass it in, to draw points.")
    // This class throws on an option that it does not know.
    return [
      new AdvancedMarker({
        position,
        map: rest.map,
        title: rest.title,
        zIndex: rest.zIndex,
        gmpDraggable: rest.draggable,
      }),
    ]
  }
  const geometries = featuresOf(value).map(({ geometry }) => geometry)
  const overlays = geometries.flatMap(partsOf).flatMap(overlayOf)
  const isSingle = value.type !== 'FeatureCollection' && /^(Point|LineString|Polygon)$/.test(geometries[0]?.type)
  return (isSingle && overlays[0]) || overlays
}

/** Google leaves a path unpainted only if it runs against the one around it. */
function withHolesTurned(rings: Position[][]): Position[][] {
  const isCounterClockwise = (ring: Position[]): boolean =>
    signedArea(unwrapped(ring).flatMap((position) => position.slice(0, 2))) > 0
  return rings.map((ring, index) =>
    index > 0 && isCounterClockwise(ring) === isCounterClockwise(rings[0]) ? ring.toReversed() : ring,
  )
}

/** Google takes each edge the short way. A ring that would then go round a pole, or have no width, is left as it is. */
function unwrapped(ring: Position[]): Position[] {
  if (!ring.some(([x], at) => at > 0 && Math.abs(x - ring[at - 1][0]) > 180)) return ring
  let [[last]] = ring
  const moved = ring.map(([x, y]) => {
    last = nearLongitude(x, last)
    return [last, y]
  })
  return Math.abs(last - ring[0][0]) <= 180 && moved.some(([x]) => x !== last) ? moved : ring
}

export function geoJsonOfOverlay(object: GoogleObject, maps: GoogleLibrary, circleSides: number): GeoJSON {
  const is = <T>(type: (abstract new (...parameters: never[]) => T) | undefined, value: unknown): value is T =>
    !!type && value instanceof type
  const again = (inner: GoogleObject | null | undefined, what: string): GeoJSON => {
    if (!inner) throw unknownObject('Google Maps', `it to have ${what}`)
    return geoJsonOfOverlay(inner, maps, circleSides)
  }
  const point = (place: Place | null | undefined): Geometry => ({
    type: 'Point',
    coordinates: place ? positionOf(place) : [],
  })

  if (Array.isArray(object)) return gather(object.map((each) => again(each, 'no gaps')))
  if (is(maps.LatLng, object)) return point(object)
  if (is(maps.Point, object)) return { type: 'Point', coordinates: [object.x, object.y] }
  if (is(maps.Marker, object)) return point(object.getPosition())
  if (is(maps.AdvancedMarkerElement ?? maps.marker?.AdvancedMarkerElement, object)) return point(object.position)
  if (is(maps.Polygon, object))
    return polygonsOf(
      object
        .getPaths()
        .getArray()
        .map((path) => path.getArray().map(positionOf)),
    )
  if (is(maps.Polyline, object)) return { type: 'LineString', coordinates: object.getPath().getArray().map(positionOf) }
  if (is(maps.Rectangle, object)) return again(object.getBounds(), 'bounds')
  if (is(maps.LatLngBounds, object)) {
    const [[west, south], [east, north]] = [object.getSouthWest(), object.getNorthEast()].map(positionOf)
    return rectangle(west, south, east < west ? east + 360 : east, north)
  }
  if (is(maps.Circle, object)) {
    const [x, y] = (again(object.getCenter(), 'a centre') as { coordinates: Position }).coordinates
    return { type: 'Polygon', coordinates: [circleAround(x, y, object.getRadius() / EARTH_RADIUS, circleSides)] }
  }
  if (is(maps.Data, object)) {
    const features: GeoJSON[] = []
    object.forEach((feature) => void features.push(featureOf(feature)))
    return { type: 'FeatureCollection', features: features.flatMap(featuresOf) }
  }
  if (is(maps.Data?.Feature, object)) return featureOf(object)
  if (typeof (object as google.maps.Data.Geometry)?.getType === 'function')
    return dataGeometryOf(object as google.maps.Data.Geometry)
  throw unknownObject('Google Maps', 'a marker, line, polygon, rectangle, circle, bounds or Data feature')
}

/** Paths say nothing of what they are, so shells and holes are told apart by which lies inside which. */
function polygonsOf(paths: Position[][]): GeoJSON {
  const rings = paths.filter((path) => path.length > 0).map(closed)
  if (rings.length <= 1) return { type: 'Polygon', coordinates: rings }
  const nested = (all: Position[][]): Geometry =>
    geoJsonOf(readParsed(all, { as: 'polygon', axis: 'lnglat' })) as Geometry
  const [asGiven, moved] = [nested(rings), rings.map(unwrapped)]
  const across = moved.find((ring, at) => ring !== rings[at])
  if (!across) return asGiven

  // Across 180 degrees, rings are compared side by side. Each point carries its own longitude meanwhile, as a height.
  const centre = middleOf(across)
  const sideBySide = nested(
    moved.map((ring, index) => {
      const middle = middleOf(ring)
      return ring.map(([x, y], at) => [x + (nearLongitude(middle, centre) - middle), y, rings[index][at][0]])
    }),
  )
  const parts = partsOf(sideBySide) as (Polygon | LineString)[]
  for (const { type, coordinates } of parts)
    for (const point of (type === 'Polygon' ? coordinates.flat() : coordinates) as Position[])
      point[0] = point.pop() as number
  // A mask of the whole world holds its holes only as it is written.
  return parts.length <= partsOf(asGiven).length ? sideBySide : asGiven
}

function middleOf(ring: Position[]): number {
  const [west, east] = [Math.min, Math.max].map((pick) => ring.reduce((most, [x]) => pick(most, x), ring[0][0]))
  return (west + east) / 2
}

function featureOf(feature: google.maps.Data.Feature): GeoJSON {
  const entries: [string, unknown][] = []
  feature.forEachProperty((value, name) => entries.push([name, value]))
  const geometry = feature.getGeometry()
  return {
    type: 'Feature',
    id: feature.getId(),
    properties: Object.fromEntries(entries),
    geometry: (geometry && dataGeometryOf(geometry)) as Geometry,
  }
}

function dataGeometryOf(geometry: google.maps.Data.Geometry): Geometry {
  type Member = google.maps.Data.Geometry | google.maps.LatLng
  const membersOf = (each: Member): Member[] => (each as google.maps.Data.GeometryCollection).getArray()
  const coordinatesOf = (each: Member): unknown => {
    if (!('getType' in each)) return positionOf(each)
    if (each.getType() === 'Point') return positionOf((each as google.maps.Data.Point).get())
    const members = membersOf(each).map(coordinatesOf)
    return each.getType() === 'LinearRing' ? closed(members as Position[]) : members
  }
  const type = geometry.getType()
  if (type === 'GeometryCollection')
    return { type, geometries: (membersOf(geometry) as google.maps.Data.Geometry[]).map(dataGeometryOf) }
  return { type: type === 'LinearRing' ? 'LineString' : type, coordinates: coordinatesOf(geometry) } as Geometry
}

/** A LatLng has methods where a literal has numbers. */
type Place = google.maps.LatLng | google.maps.LatLngLiteral

function positionOf(place: Place): Position {
  return [place.lng, place.lat].map((value) => (typeof value === 'function' ? value.call(place) : value))
}
