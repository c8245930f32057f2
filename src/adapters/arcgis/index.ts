// The `zetland/arcgis` subpath.

import { isWebMercator, toLngLat } from '../../adapter-kit.ts'
import { type FormatName, type Input, type Model, read } from '../../index.ts'
import { modelOrText } from '../any-format.ts'
import { type ArcGisGeometry, type ArcGisLibrary, type ArcGisObject, geometriesOf, modelOfGeometry } from './convert.ts'

/**
 * An ArcGIS geometry for anything that `read` takes, in the input's own reference system. Collections give an array.
 *
 * @example
 * toObject('POLYGON((0 0,4 0,4 4,0 0))', { Point, Multipoint, Polyline, Polygon })
 */
export function toObject<Library extends ArcGisLibrary>(
  input: Input,
  library: Library,
): ArcGisGeometry<Library> | ArcGisGeometry<Library>[] {
  return geometriesOf(read(input), library)
}

/**
 * The model of a geometry, a Graphic or an array of them; or, given a format, its text. Web Mercator is unprojected.
 * These objects describe themselves, so the library is not needed.
 *
 * @example
 * fromObject(view.extent, 'wkt')
 */
export function fromObject(object: ArcGisObject): Model
export function fromObject(object: ArcGisObject, format: FormatName): string
export function fromObject(object: ArcGisObject, format?: FormatName): Model | string {
  const model = modelOfGeometry(object)
  return modelOrText(isWebMercator(model.srid) ? toLngLat(model, 'Unprojecting', () => undefined) : model, format)
}
