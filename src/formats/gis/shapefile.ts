// A shapefile: shapes in the .shp, where each starts in the .shx, attributes in the .dbf, their encoding in the .cpg,
// and the coordinate system in the .prj. The `shapefile` package is asynchronous, and makes an array for every point.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { type Geometry, LINE, POLYGON, type Span, typeOf } from '../../geometry/model.ts'
import { nestEsriRings } from '../../geometry/nesting.ts'
import { counted } from '../../wording.ts'
import type { Reader, ReaderOptions } from '../format.ts'
import { headOf, normaliseEncoding } from '../text/encoding.ts'
import { openDbf } from './dbf.ts'

const FILE_CODE = 9994
const HEADER_BYTES = 100
const RECORD_HEADER_BYTES = 8
const BOX_BYTES = 32
const RANGE_BYTES = 16
/** A type's last digit. Ten more gives it heights and perhaps measures; twenty more, measures. */
const SHAPES = { point: 1, polyline: 3, polygon: 5, multipoint: 8 }
const MULTIPATCH = 31
/** Any measure below this stands for none. */
const LEAST_MEASURE = -1e38
const MAX_NOTE_BYTES = 32 * 1024

/** Gives the file that has the .shp's name with another extension. */
type Sibling = (extension: string) => Uint8Array | undefined

export const readShp: Reader = (bytes, builder, options) => readShapefile(bytes, () => undefined, builder, options)

export function readShapefile(shp: Uint8Array, sibling: Sibling, builder: ModelBuilder, options: ReaderOptions): void {
  const view = viewOf(shp)
  if (shp.length < HEADER_BYTES || view.getInt32(0) !== FILE_CODE) throw badShp('it does not start as one')
  const [prj, cpg, cst] = ['prj', 'cpg', 'cst'].map((extension) => {
    const bytes = sibling(extension)
    return bytes && headOf(normaliseEncoding(bytes.subarray(0, MAX_NOTE_BYTES * 2), builder), MAX_NOTE_BYTES).trim()
  })
  if (prj) builder.describeSystem(prj)
  else if (!options.srid)
    builder.warn(
      'The shapefile came with no .prj, so it is taken for longitude and latitude. srid= names another system.',
    )
  const dbf = sibling('dbf')
  const table = dbf && openDbf(dbf, options.encoding, cpg || cst, builder)
  if (!table) builder.warn('The shapefile came with no .dbf, so it has no attributes.')

  // Every point takes at least 16 bytes, and room that is made once leaves no garbage.
  builder.points.expect(shp.length / 16)
  let count = 0
  let deleted = 0
  for (const record of recordsOf(view, sibling('shx'))) {
    const properties = table ? table.row(count) : {}
    count++
    if (!properties) deleted++
    else builder.addFeature({ geometry: builder.recordGeometry(() => readShape(record, count, builder)), properties })
  }
  if (deleted > 0) builder.warn(`Left out ${counted(deleted, 'record')} that the .dbf marks as deleted.`)
  if (table && table.count !== count) {
    builder.warn(
      `The .shp has ${counted(count, 'shape')} but the .dbf has ${counted(table.count, 'row')}, so they may not match.`,
    )
  }
  builder.container = 'collection'
}

/** By the index if there is one: an editor may move a record to the end of the file, and leave the old one in place. */
function* recordsOf(shp: DataView, shx: Uint8Array | undefined): Generator<DataView> {
  const end = Math.max(HEADER_BYTES, shp.getUint32(24) * 2)
  let unread = shp.byteLength
  const recordAt = (start: number): DataView => {
    const first = start + RECORD_HEADER_BYTES
    const length = first <= shp.byteLength ? shp.getUint32(start + 4) * 2 : Infinity
    if (first + length > shp.byteLength) throw badShp(`the record at byte ${start} runs past its end`)
    unread -= length
    if (unread < 0) throw badShp('its index has records that overlap')
    return new DataView(shp.buffer, shp.byteOffset + first, length)
  }
  if (shx && shx.length >= HEADER_BYTES && viewOf(shx).getUint32(24) * 2 === shx.length) {
    const index = viewOf(shx)
    for (let at = HEADER_BYTES; at + 8 <= shx.length; at += 8) {
      const start = index.getUint32(at) * 2
      yield start < HEADER_BYTES ? new DataView(new ArrayBuffer(4)) : recordAt(start)
    }
    return
  }
  // Writers get the header's length wrong, and leave padding after it, so a record there is read if it is next in turn.
  const isNext = (start: number, number: number): boolean =>
    start + RECORD_HEADER_BYTES < shp.byteLength && shp.getUint32(start) === number
  for (let start = HEADER_BYTES, number = 1; start < end || isNext(start, number); number++) {
    const record = recordAt(start)
    yield record
    start += RECORD_HEADER_BYTES + record.byteLength
  }
}

function readShape(record: DataView, number: number, builder: ModelBuilder): Geometry | null {
  const fault = (problem: string): ZetlandError =>
    new ZetlandError('bad-geometry', `Record ${number} of the .shp ${problem}.`)
  const uint = (at: number): number => {
    if (at + 4 > record.byteLength) throw fault('is too short')
    return record.getUint32(at, true)
  }
  const type = uint(0)
  const shape = type % 10
  if (type === 0) return null
  if (type === MULTIPATCH) {
    throw new ZetlandError(
      'unsupported-format',
      `Record ${number} of the .shp is a multipatch. Convert it with ogr2ogr -nlt MULTIPOLYGONZ.`,
    )
  }
  if (type > 30 || !Object.values(SHAPES).includes(shape)) throw fault(`has the unknown type ${type}`)

  const isPoint = shape === SHAPES.point
  const hasParts = shape === SHAPES.polyline || shape === SHAPES.polygon
  const counts = 4 + BOX_BYTES
  const partCount = hasParts ? uint(counts) : 0
  const count = isPoint ? 1 : uint(counts + (hasParts ? 4 : 0))
  const xyAt = isPoint ? 4 : counts + (hasParts ? 8 + partCount * 4 : 4)
  const hasZ = type > 10 && type < 20
  const gap = isPoint ? 0 : RANGE_BYTES
  const zAt = xyAt + count * 16 + gap
  const mAt = hasZ ? zAt + count * 8 + gap : zAt
  if ((hasZ ? mAt : zAt) - gap > record.byteLength) throw fault(`is too short for its ${counted(count, 'point')}`)
  const hasM = type > 10 && mAt + count * 8 <= record.byteLength

  const { points } = builder
  const [start, firstPart] = [points.count, builder.partCount]
  builder.limits.checkPoints(start + count)
  const float = (at: number): number => record.getFloat64(at, true)
  const extra = (at: number): number => (float(at) > LEAST_MEASURE && float(at) < Infinity ? float(at) : Number.NaN)
  for (let point = 0; point < count; point++) {
    const x = float(xyAt + point * 16)
    const y = float(xyAt + point * 16 + 8)
    // ArcGIS writes the lowest of all numbers for a point that is empty.
    if (!(Math.abs(x) < -LEAST_MEASURE && Math.abs(y) < -LEAST_MEASURE))
      throw fault('has a coordinate that is no number')
    points.add(x, y, hasZ ? extra(zAt + point * 8) : Number.NaN, hasM ? extra(mAt + point * 8) : Number.NaN)
  }
  if (!hasParts) {
    builder.addPointParts(start)
    return builder.geometry(isPoint ? 'Point' : 'MultiPoint', firstPart)
  }

  builder.limits.checkPoints(partCount, 'parts')
  const runs: Span[] = []
  for (let part = 0; part < partCount; part++) {
    const [from, to] = [uint(counts + 8 + part * 4), part + 1 < partCount ? uint(counts + 12 + part * 4) : count]
    if (from > to || to > count || (part === 0 && from > 0)) throw fault('has parts that are out of order')
    if (to > from) runs.push([start + from, start + to])
  }
  if (partCount === 0 && count > 0) throw fault('has points but no parts')
  const kind = shape === SHAPES.polygon ? POLYGON : LINE
  if (kind === LINE) for (const [from, to] of runs) builder.addPart(LINE, from, to)
  else for (const polygon of nestEsriRings(points.xy, runs, builder.warn)) builder.addPolygon(polygon)
  if (runs.length === 0) builder.endPart(kind)
  return builder.geometry(typeOf(kind, builder.partCount > firstPart + 1), firstPart)
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
}

function badShp(how: string): ZetlandError {
  return new ZetlandError('syntax-error', `The .shp is damaged or cut short: ${how}.`)
}
