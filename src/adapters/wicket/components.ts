// Wicket's `type` and `components`, to and from GeoJSON.
import type { Geometry, Position } from 'geojson'
import { GEOMETRY_TYPES, quote, ZetlandError } from '../../adapter-kit.ts'

export interface Vertex {
  x: number
  y: number
  z?: number
  m?: number
}

/** How deep the vertices lie depends on the type. A geometrycollection's components are shapes. */
// biome-ignore lint/suspicious/noExplicitAny: Wicket programs index these freely
export type Components = any[]

export interface Shape {
  type: string
  components: Components
}

export function shapeOf(geometry: Geometry): Shape {
  const type = geometry.type.toLowerCase()
  if (geometry.type === 'GeometryCollection') return { type, components: geometry.geometries.map(shapeOf) }
  // A point's vertex is in a list of its own, as a line's are.
  const nested = (list: unknown[], isPoint: boolean): Components => {
    if (typeof list[0] !== 'number') return list.map((inner) => nested(inner as unknown[], isPoint))
    const [x, y, z, m] = list as Position
    const vertex: Vertex = { x, y, ...(z !== undefined && { z }), ...(m !== undefined && { m }) }
    return (isPoint ? [vertex] : vertex) as Components
  }
  return { type, components: nested(geometry.coordinates, type.endsWith('point')) }
}

/** A measure is given as a fourth number only if asked for, as GeoJSON has no place for it. */
export function geometryOfShape({ type, components }: Shape, withMeasures = false): Geometry {
  const positionOf = ({ x, y, z, m }: Vertex): Position => {
    const position = [Number(x), Number(y)]
    if (z !== undefined) position[2] = z
    if (m !== undefined && withMeasures) position[3] = m
    return position
  }
  const nested = (list: Components): unknown[] =>
    list.map((inner) => (Array.isArray(inner) ? nested(inner) : positionOf(inner)))
  if (type === 'box') {
    const [[x1, y1], [x2, y2]] = components.map(positionOf)
    const ring = [
      [x1, y1],
      [x1, y2],
      [x2, y2],
      [x2, y1],
      [x1, y1],
    ]
    return { type: 'Polygon', coordinates: [ring], bbox: [x1, y1, x2, y2] }
  }
  const name = nameOfType(type)
  if (!name) throw new ZetlandError('bad-geometry', `The type is ${quote(type)}; read a geometry first.`)
  if (name === 'GeometryCollection')
    return { type: name, geometries: components.map((each) => geometryOfShape(each, withMeasures)) }
  if (name === 'Point') return { type: name, coordinates: components.flat().map(positionOf)[0] ?? [] }
  return { type: name, coordinates: nested(name === 'MultiPoint' ? components.flat() : components) } as Geometry
}

export function nameOfType(type: string | undefined): Geometry['type'] | undefined {
  return GEOMETRY_TYPES.find((name) => name.toLowerCase() === type)
}
