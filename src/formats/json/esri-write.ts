import {
  type Feature,
  type Geometry,
  kindOf,
  LINE,
  leavesOf,
  type Model,
  POINT,
  POLYGON,
  pointsOf,
  ringsOf,
  type Span,
  type Warn,
} from '../../geometry/model.ts'
import { rewind } from '../../geometry/winding.ts'
import type { Writer } from '../format.ts'
import { sridToWrite } from '../simple-features.ts'
import { openObject } from '../text/long-text.ts'
import { formatNumber } from '../text/numbers.ts'
import { chain, wrap, wrapList } from '../text/pieces.ts'
import { PositionWriter } from '../text/positions.ts'
import { attributesOf, fieldsOf, idFieldOf } from './esri-fields.ts'

/** What one Esri geometry is made from: the members of one kind that a feature has. */
type Members = Geometry[]

export const esriWriter: Writer = {
  contentType: 'application/json',
  holds: ['ids', 'properties', 'z', 'm', 'srid'],
  write(source, options, warn) {
    const model = rewind(source, 'cw')
    const wkid = sridToWrite(model, options)
    const reference = wkid ? `,"spatialReference":{"wkid":${wkid}}` : ''
    const rows = model.features.flatMap((feature) =>
      splitByKind(feature, warn).map((members) => ({ feature, members })),
    )
    // GDAL drops a geometry that has a null in it, so one is written only to keep a measure in its place.
    const positions = new PositionWriter(model, { separator: ',', glue: '],[' }, options.digits)
    const geometryOf = (members: Members, suffix = ''): Iterable<string> =>
      members.length > 0
        ? wrap('{', geometryMembers(model, members, positions, options.digits), `${suffix}}`)
        : ['null']
    if (model.container === 'geometry' && rows.length === 1 && rows[0].members.length > 0) {
      return geometryOf(rows[0].members, reference)
    }

    const shapes = rows.filter((row) => row.members.length > 0).map((row) => row.members)
    const types = new Set(shapes.map(esriTypeOf))
    if (types.size > 1) warn('The features are of several geometry types, which one ArcGIS layer cannot hold.')
    const allHave = (dimension: 'hasZ' | 'hasM'): true | undefined =>
      (shapes.length > 0 && shapes.every((members) => members.some((member) => member[dimension]))) || undefined
    const idField = idFieldOf(model.features)
    const fields = fieldsOf(
      rows.map(({ feature }) => feature),
      idField,
    )
    const header = {
      objectIdFieldName: idField,
      geometryType: types.size === 1 ? `esriGeometry${[...types][0]}` : undefined,
      spatialReference: wkid ? { wkid } : undefined,
      hasZ: allHave('hasZ'),
      hasM: allHave('hasM'),
      // GDAL knows the format by one of geometryType, a field's type and this.
      fieldAliases: types.size === 1 || fields.length > 0 ? undefined : {},
      fields,
    }
    const featureOf = ({ feature, members }: (typeof rows)[number]): Iterable<string> =>
      chain(openObject({ attributes: attributesOf(feature, idField) }), wrap('"geometry":', geometryOf(members), '}'))
    return chain(openObject(header), wrapList('"features":[', rows, featureOf, ']}'))
  },
}

function splitByKind({ geometry }: Feature, warn: Warn): Members[] {
  const leaves = leavesOf(geometry)
  const groups = [POLYGON, LINE, POINT]
    .map((kind) => leaves.filter((leaf) => kindOf(leaf.type) === kind))
    .filter((members) => members.length > 0)
  if (geometry?.geometries)
    warn('Esri JSON has no collections: each became one feature for each kind of geometry in it.')
  return groups.length > 0 ? groups : [[]]
}

function esriTypeOf(members: Members): string {
  if (members.length === 1 && members[0].type === 'Point') return 'Point'
  return ['Multipoint', 'Polyline', 'Polygon'][kindOf(members[0].type)]
}

function* geometryMembers(
  model: Model,
  members: Members,
  positions: PositionWriter,
  digits?: number,
): Generator<string> {
  const type = esriTypeOf(members)
  const hasZ = members.some((member) => member.hasZ)
  const hasM = members.some((member) => member.hasM)
  const list = (span: Span): Iterable<string> => positions.list(span, { hasZ, hasM }, '[', ']')
  const isNotEmpty = ([start, end]: Span): boolean => end > start
  const runs = members.map(({ firstPart, endPart }) => pointsOf(model, firstPart, endPart)).filter(isNotEmpty)
  if (type === 'Point') {
    const point = runs[0]?.[0]
    const m = hasM ? model.m?.[point] : undefined
    const values = { x: model.xy[point * 2], y: model.xy[point * 2 + 1], z: model.z?.[point], m }
    const present = Object.entries(values).filter((entry): entry is [string, number] => Number.isFinite(entry[1]))
    yield present.map(([key, value]) => `"${key}":${formatNumber(value, digits)}`).join(',') || '"x":null,"y":null'
    return
  }
  yield (hasZ ? '"hasZ":true,' : '') + (hasM ? '"hasM":true,' : '')
  if (type === 'Multipoint') return yield* wrapList('"points":[', runs, list, ']')
  function* rings(): Generator<Span> {
    for (const { firstPart, endPart } of members) {
      for (let part = firstPart; part < endPart; part++) yield* ringsOf(model, part).filter(isNotEmpty)
    }
  }
  yield* wrapList(type === 'Polyline' ? '"paths":[' : '"rings":[', rings(), (ring) => wrap('[', list(ring), ']'), ']')
}
