// Settles a model's coordinate system from what the input and the options say. Nothing that is said is ignored silently.
import { ZetlandError } from '../errors.ts'
import type { Model, Reprojection } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { isLngLat, needsReprojection, toLngLat, WGS84 } from '../geometry/reference-system.ts'
import { quote } from '../wording.ts'
import type { ReaderOptions } from './format.ts'

/** For a system that the input gives by name or definition. That has to be interpreted, so `srid` outranks it. */
export function withDescribedSystem(model: Model, description: string | undefined, options: ReaderOptions): Model {
  if (description === undefined) return model
  const system = options.gis?.findSystem(description)
  const name = quote(/"(.*?)"/.exec(description)?.[1] ?? description)
  const stated = model.srid ?? options.srid
  if (stated) {
    if (stated !== system?.srid) model.warnings.push(`Used SRID ${stated} in place of the coordinate system ${name}.`)
    return model
  }
  if (!system) {
    const advice = options.gis ? 'Pass its EPSG code as srid=.' : 'The read function of "zetland/gis" knows more.'
    model.warnings.push(`Ignored the coordinate system ${name}, which is not known here. ${advice}`)
    if (isLngLat(boundsOf(model.xy))) return model
    const method = /\b(?:PROJECTION|METHOD)\s*[[(]\s*"(.*?)"/.exec(description)?.[1]
    const source = method ? ` Its definition (a shapefile's .prj) has the projection ${quote(method)}.` : ''
    return { ...model, reprojection: refusal(`The coordinate system ${name} cannot be reprojected here.${source}`) }
  }
  const { srid, reprojection } = system
  return { ...model, srid, ...((srid === undefined || needsReprojection(srid)) && { reprojection }) }
}

/** Applies `srid`, and gives the model its way to longitude and latitude. */
export function withGivenSystem(source: Model, { srid, gis }: ReaderOptions): Model {
  let model = source
  if (srid && srid !== model.srid) {
    const message = `srid is ${srid}, but the input says SRID ${model.srid}. For longitude and latitude, pass toSrid=4326.`
    if (model.srid !== undefined) throw new ZetlandError('bad-option', message)
    model = { ...model, srid, reprojection: undefined }
  }
  const code = model.srid
  if (!gis || code === undefined || model.reprojection || !needsReprojection(code)) return model
  const refuse = refusal(`The geometry has SRID ${code}, which cannot be reprojected here.`)
  return { ...model, reprojection: gis.findSystem(code)?.reprojection ?? refuse }
}

function refusal(reason: string): Reprojection {
  return () => {
    const advice = 'Reproject it first, for example with ogr2ogr -t_srs EPSG:4326 or ST_Transform(geom, 4326).'
    throw new ZetlandError('not-geographic', `${reason} ${advice}`)
  }
}

export function inSystemAskedFor(model: Model, { toSrid }: ReaderOptions): Model {
  if (toSrid === undefined || model.srid === toSrid) return model
  const warnings = [...model.warnings]
  return { ...toLngLat(model, `toSrid=${toSrid}`, (message) => warnings.push(message)), srid: WGS84, warnings }
}
