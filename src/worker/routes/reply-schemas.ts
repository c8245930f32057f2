// The JSON replies, for the OpenAPI document. The compiler holds each to the library's type.
import * as v from 'valibot'
import {
  GEOMETRY_TYPES,
  type Inspection,
  type MapUrl,
  PROVIDER_NAMES,
  STATUS_OF_CODE,
  type TileJson,
} from '../../library.ts'
import { STATUS_OF_SERVICE_CODE } from '../problem.ts'
import type { ShapeList } from '../storage/list.ts'
import { SHAPE_ID } from '../storage/shapes.ts'

const count = v.pipe(v.number(), v.integer(), v.minValue(0))
const inAndOut = v.strictObject({ in: count, out: count })
const box = v.strictTuple([v.number(), v.number(), v.number(), v.number()])
const zooms = { minzoom: count, maxzoom: count }
const id = v.pipe(v.string(), v.regex(SHAPE_ID))
const warnings = v.array(v.string())

export const REPLY_SCHEMAS = {
  MapUrl: v.strictObject({
    url: v.string(),
    length: count,
    maxLength: count,
    provider: v.picklist(PROVIDER_NAMES),
    points: inAndOut,
    rings: inAndOut,
    error: v.strictObject({ meanPixels: v.number(), maxPixels: v.number(), maxMetres: v.number() }),
    warnings,
  }) satisfies v.GenericSchema<MapUrl>,

  Inspection: v.strictObject({
    features: v.array(
      v.strictObject({
        index: count,
        id: v.nullable(v.union([v.string(), v.number()])),
        properties: v.record(v.string(), v.unknown()),
        type: v.nullable(v.picklist(GEOMETRY_TYPES)),
        parts: count,
        rings: count,
        holes: count,
        points: count,
        bbox: v.nullable(box),
        centroid: v.nullable(v.strictTuple([v.number(), v.number()])),
        areaSquareMetres: v.nullable(v.number()),
        lengthMetres: v.nullable(v.number()),
        wktLength: count,
        encodedLength: v.nullable(count),
      }),
    ),
    warnings,
  }) satisfies v.GenericSchema<Inspection>,

  TileJson: v.strictObject({
    tilejson: v.literal('3.0.0'),
    tiles: v.array(v.string()),
    ...zooms,
    bounds: box,
    fit_bounds: box,
    center: v.strictTuple([v.number(), v.number(), count]),
    vector_layers: v.array(v.strictObject({ id: v.string(), fields: v.record(v.string(), v.string()), ...zooms })),
    warnings,
  }) satisfies v.GenericSchema<TileJson>,

  StoredShape: v.strictObject({ id, name: v.optional(v.string()), warnings }),

  ShapeList: v.strictObject({
    names: v.array(v.strictObject({ name: v.string(), id })),
    shapes: v.array(v.strictObject({ id, bytes: count, stored: v.string() })),
    cursor: v.optional(v.string()),
  }) satisfies v.GenericSchema<ShapeList>,

  Health: v.strictObject({ status: v.literal('ok'), build: v.string() }),

  Problem: v.strictObject({
    type: v.string(),
    title: v.string(),
    status: count,
    code: v.picklist(Object.keys({ ...STATUS_OF_CODE, ...STATUS_OF_SERVICE_CODE })),
    detail: v.string(),
    line: v.optional(count),
    column: v.optional(count),
    offset: v.optional(count),
    minLength: v.optional(count),
  }),
}
