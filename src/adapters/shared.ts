// Adapters go between the library and map objects by way of GeoJSON objects.
import type { Feature, GeoJSON, Geometry, Position } from 'geojson'
import { ZetlandError } from '../adapter-kit.ts'

export const CIRCLE_SIDES = 64

export function closed(ring: Position[]): Position[] {
  return ring.length === 0 || isClosed(ring) ? ring : [...ring, ring[0]]
}

export function opened(ring: Position[]): Position[] {
  return isClosed(ring) ? ring.slice(0, -1) : ring
}

function isClosed(ring: Position[]): boolean {
  return ring.length > 1 && ring[0][0] === ring.at(-1)?.[0] && ring[0][1] === ring.at(-1)?.[1]
}

/** Clockwise from the north-west corner. */
export function rectangle(west: number, south: number, east: number, north: number): Geometry {
  const corners = [
    [west, north],
    [east, north],
    [east, south],
    [west, south],
  ]
  return { type: 'Polygon', coordinates: [closed(corners)] }
}

/** Several map objects as one value: features stay apart, and bare geometries of one kind become a multi type. */
export function gather(members: GeoJSON[], mayBeMulti = true): GeoJSON {
  if (members.some(({ type }) => type.startsWith('Feature')))
    return { type: 'FeatureCollection', features: members.flatMap(featuresOf) }
  const geometries = members as Geometry[]
  const [kind, ...otherKinds] = new Set(geometries.map(({ type }) => type.replace('Multi', '')))
  if (!mayBeMulti || !kind || otherKinds.length > 0 || kind === 'GeometryCollection')
    return { type: 'GeometryCollection', geometries }
  return {
    type: `Multi${kind}`,
    coordinates: geometries.flatMap(partsOf).map((part) => 'coordinates' in part && part.coordinates),
  } as Geometry
}

export function featuresOf(value: GeoJSON): Feature[] {
  if (value.type === 'FeatureCollection') return value.features
  return [value.type === 'Feature' ? value : { type: 'Feature', properties: {}, geometry: value }]
}

/** Its points, lines and polygons, one by one. */
export function partsOf(geometry: Geometry | null): Geometry[] {
  if (!geometry) return []
  if (geometry.type === 'GeometryCollection') return geometry.geometries.flatMap(partsOf)
  if (!geometry.type.startsWith('Multi')) return [geometry]
  return geometry.coordinates.map(
    (coordinates) => ({ type: geometry.type.replace('Multi', ''), coordinates }) as Geometry,
  )
}

export function unknownObject(library: string, expected: string): ZetlandError {
  return new ZetlandError('unsupported-format', `This is not a ${library} object with a shape. Expected ${expected}.`)
}
