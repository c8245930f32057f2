// The JTS Topology Suite, as the judge of validity and overlap.
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js'
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js'
import GeoJSONWriter from 'jsts/org/locationtech/jts/io/GeoJSONWriter.js'
import BufferOp from 'jsts/org/locationtech/jts/operation/buffer/BufferOp.js'
import RelateOp from 'jsts/org/locationtech/jts/operation/relate/RelateOp.js'
import UnaryUnionOp from 'jsts/org/locationtech/jts/operation/union/UnaryUnionOp.js'
import IsValidOp from 'jsts/org/locationtech/jts/operation/valid/IsValidOp.js'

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

/** A valid geometry with nearly the same area. */
export const mended = (geometry: object) =>
  invalidity(geometry) ? new GeoJSONWriter().write(BufferOp.bufferOp(reader.read(geometry), 0)) : geometry
