// The `zetland/gis` subpath. What is exported here is a promise to its users.
import { parseOptions } from './api/options.ts'
import { READ_OPTIONS } from './api/schemas.ts'
import type { ReadOptions } from './formats/format.ts'
import { GIS } from './formats/gis/index.ts'
import { type Input, readModel } from './formats/read.ts'
import type { Model } from './geometry/model.ts'

/**
 * As the `read` of `zetland`, and also for shapefiles, GeoPackages, zip archives, KMZ, TopoJSON, TCX and Excel workbooks.
 * The model keeps its coordinates, and every function of `zetland` reprojects them if it needs longitude and latitude.
 *
 * @example
 * const wards = read(readFileSync('wards.zip'), { layer: 'wales' })
 * staticMapUrl(wards).url
 */
export function read(input: Input, options: ReadOptions = {}): Model {
  return readModel(input, { ...parseOptions<ReadOptions>(READ_OPTIONS, options), gis: GIS })
}
