// The JTS Topology Suite, as the judge of validity and overlap.
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js'
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js'
import GeoJSONWriter from 'jsts/org/locationtech/jts/io/GeoJSONWriter.js'
import BufferOp from 'jsts/org/locationtech/jts/operation/buffer/BufferOp.js'
import RelateOp from 'jsts/org/locationtech/jts/operation/relate/RelateOp.js'
import UnaryUnionOp from 'jsts/org/locationtech/jts/operation/union/UnaryUnionOp.js'
import IsValidOp from 'jsts/org/locationtech/jts/operation/valid/IsValidOp.js'
import { multiPolygon, polygon, polygonsOf } from './shapes.ts'

const reader = new GeoJSONReader(new GeometryFactory())

/** Why a GeoJSON geometry is not valid by OGC rules, if it is not. */
export function invalidity(geometry: object): string | undefined {
  try {
    return new IsValidOp(reader.read(geometry)).getValidationError()?.toString()
  } catch (error) {
    return String(error)
  }
}

/** The pairs of valid geometries whose insides meet. */
export function overlaps(geometries: object[]): string[] {
  const all = geometries.map((geometry) => reader.read(geometry))
  return all.flatMap((a, first) =>
    all.flatMap((b, second) => (second > first && RelateOp.relate(a, b).get(0, 0) >= 0 ? `${first}/${second}` : [])),
  )
}

export const union = (geometries: object[]) =>
  new GeoJSONWriter().write(UnaryUnionOp.union(reader.read({ type: 'GeometryCollection', geometries })))

/** A valid multipolygon with nearly the same area, if its polygons do not overlap. */
export function mended({ coordinates }) {
  const polygons = coordinates.map((rings) => polygon(...rings))
  const valid = polygons.map((each) =>
    invalidity(each) ? new GeoJSONWriter().write(BufferOp.bufferOp(reader.read(each), 0)) : each,
  )
  return multiPolygon(valid.flatMap(polygonsOf).filter(([shell]) => shell.length > 0))
}
