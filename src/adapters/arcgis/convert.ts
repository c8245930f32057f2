// ArcGIS geometries are built from Esri JSON and turn into it, which the library reads and writes.
import { esriWriter, readParsed } from '../../adapter-kit.ts'
import type { Model } from '../../index.ts'
import { unknownObject } from '../shared.ts'

type Constructor = new (properties: never) => unknown

/** The geometry classes of @arcgis/core. */
export type ArcGisLibrary = Record<'Point' | 'Multipoint' | 'Polyline' | 'Polygon', Constructor>
export type ArcGisGeometry<Library extends ArcGisLibrary> = InstanceType<Library[keyof ArcGisLibrary]>
/** A geometry or a Graphic. Version 3 of the API spells the method `toJson`. */
export type ArcGisObject = { toJSON(): unknown } | { toJson(): unknown } | ArcGisObject[]

type EsriJson = Record<string, unknown>

export function geometriesOf<Library extends ArcGisLibrary>(
  model: Model,
  library: Library,
  spatialReference?: object,
): ArcGisGeometry<Library> | ArcGisGeometry<Library>[] {
  const json = JSON.parse([...esriWriter.write(model, {}, () => undefined)].join(''))
  const build = (geometry: EsriJson): ArcGisGeometry<Library> => {
    const type =
      'rings' in geometry ? 'Polygon' : 'paths' in geometry ? 'Polyline' : 'points' in geometry ? 'Multipoint' : 'Point'
    const reference = spatialReference ?? json.spatialReference
    return new library[type]({
      ...geometry,
      ...(reference && { spatialReference: reference }),
    } as never) as ArcGisGeometry<Library>
  }
  if (!json.features) return build(json)
  const geometries = (json.features as EsriJson[]).flatMap(({ geometry }) =>
    geometry ? [build(geometry as EsriJson)] : [],
  )
  return model.container === 'feature' && geometries.length === 1 ? geometries[0] : geometries
}

/** In the object's own reference system. */
export function modelOfGeometry(object: ArcGisObject): Model {
  const jsonOf = (each: ArcGisObject): unknown => {
    if (Array.isArray(each)) return each.flatMap(jsonOf)
    const { toJSON, toJson } = (each ?? {}) as Record<string, (() => unknown) | undefined>
    const json = (toJSON ?? toJson)?.call(each)
    if (!json) throw unknownObject('ArcGIS', 'a Point, Multipoint, Polyline, Polygon, Extent or Graphic')
    return json
  }
  return readParsed(jsonOf(object) as object)
}
