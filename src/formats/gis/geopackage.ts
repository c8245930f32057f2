// A GeoPackage: an SQLite database in which some tables have a column of WKB, behind a header of their own.
import { unlessRefused, ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Feature, Geometry, Properties } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import type { Reader } from '../format.ts'
import { checkWideMembers, JsonCursor, packed, setMember, WIDE_OBJECT } from '../json/cursor.ts'
import { OGR } from '../signatures.ts'
import { encodeText } from '../text/encoding.ts'
import { Tally } from '../text/tally.ts'
import { WkbParser } from '../wkb-read.ts'
import { chooseLayer } from './layers.ts'
import { damaged, SqliteDatabase, USE_THE_COMMAND } from './sqlite.ts'
import type { Column, Value } from './sqlite-columns.ts'

const HEADER_BYTES = 8
/** By three bits of the header's flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64]
/** With more, a file of 25 MB would take a Worker past its memory. */
const MAX_TEXTS = 800_000

export const readGeoPackage: Reader = (bytes, builder, options) => {
  const database = new SqliteDatabase(bytes, builder.limits)
  if (!database.table('gpkg_contents')) {
    throw new ZetlandError('unsupported-format', `The input is an SQLite database, but no GeoPackage. ${OGR}`)
  }
  const layers = database
    .records('gpkg_geometry_columns')
    .map(({ table_name, column_name, srs_id }) => ({ names: [String(table_name)], column_name, srs_id }))
  if (layers.length === 0) {
    throw new ZetlandError(
      'empty-input',
      'The GeoPackage has no layer of features. Tiles and plain tables are not read.',
    )
  }
  const { names, column_name, srs_id } = chooseLayer(layers, options.layer, 'The GeoPackage')
  const table = database.table(names[0])
  const geometryAt = table?.columns.findIndex(({ name }) => sameName(name, column_name)) ?? -1
  if (!table || geometryAt < 0) throw damaged(`it lacks the table or the geometry of ${quote(names[0])}`)
  if (database.hasLog) {
    builder.warn('The GeoPackage may have been open in a program, with its latest changes still in a "-wal" file.')
  }
  readSystem(database, srs_id, builder, options.srid)

  const jsonColumns = database
    .records('gpkg_data_columns')
    .filter(({ table_name, mime_type }) => sameName(names[0], table_name) && mime_type === 'application/json')
  const jsonNames = new Set(jsonColumns.map((each) => String(each.column_name).toLowerCase()))
  const isJson = table.columns.map(({ name }) => jsonNames.has(name.toLowerCase()))
  const values = new PropertyValues(builder)
  for (const row of table.rows()) {
    const feature: Feature = { geometry: builder.recordGeometry(() => geometryIn(row[geometryAt], builder)) }
    const properties: Properties = {}
    builder.limits.checkPropertyValues(builder.features.length * (row.length - 2))
    if (row.length > WIDE_OBJECT)
      checkWideMembers((builder.features.length + 1) * (row.length - WIDE_OBJECT), builder.limits)
    for (const [at, column] of table.columns.entries()) {
      if (at === geometryAt) continue
      if (column.isRowId) feature.id = typeof row[at] === 'number' ? row[at] : String(row[at])
      else if (column.type !== 'BLOB') setMember(properties, column.name, values.of(row[at], column, isJson[at]))
      else if (row[at] !== null) values.leaveOut(column)
    }
    feature.properties = packed(properties, row.length)
    builder.addFeature(feature)
  }
  builder.container = 'collection'
}

function sameName(name: string, other: Value): boolean {
  return name.toLowerCase() === String(other).toLowerCase()
}

function readSystem(database: SqliteDatabase, id: Value, builder: ModelBuilder, given: number | undefined): void {
  const system = database.records('gpkg_spatial_ref_sys').find(({ srs_id }) => srs_id === id) ?? {}
  const { organization, organization_coordsys_id: code, definition, definition_12_063 } = system
  const text = [definition, definition_12_063].find((each) => /^\s*(?!LOCAL_CS|ENGCRS)\w+\s*\[/.test(String(each)))
  if (/^(epsg|esri)$/i.test(String(organization)) && Number(code) > 0) builder.setSrid(Number(code))
  else if (text && id !== 0) builder.describeSystem(String(text))
  else if (!given) {
    builder.warn('The layer has no coordinate system, so it is taken for longitude and latitude. srid= names another.')
  }
}

function geometryIn(blob: Value, builder: ModelBuilder): Geometry | null {
  if (blob === null) return null
  const isSound = blob instanceof Uint8Array && blob[0] === 0x47 && blob[1] === 0x50
  const start = isSound ? HEADER_BYTES + ENVELOPE_BYTES[(blob[3] >> 1) & 7] : Number.NaN
  if (!isSound || !(blob[start] <= 1)) throw new ZetlandError('bad-geometry', 'It is no GeoPackage geometry.')
  try {
    return new WkbParser(blob.subarray(start), builder).next()
  } catch (error) {
    if (error instanceof ZetlandError && error.code === 'unsupported-format') {
      error.message = error.message.replace(/with ST_Curve.*/, 'with ogr2ogr -nlt CONVERT_TO_LINEAR.')
    }
    throw error
  }
}

/** Turns what SQLite holds into properties, within the limits on those. */
class PropertyValues {
  readonly #builder: ModelBuilder
  readonly #tally: Tally
  readonly #jsonTally: Tally
  #count = 0
  #texts = 0

  constructor(builder: ModelBuilder) {
    this.#builder = builder
    this.#tally = new Tally(builder.limits)
    this.#jsonTally = new Tally(builder.limits)
  }

  of(value: Value, column: Column, isJson: boolean): unknown {
    const { limits, warn } = this.#builder
    limits.checkPropertyValues(++this.#count)
    if (value instanceof Uint8Array) return this.leaveOut(column)
    if (typeof value === 'string') {
      limits.checkScaled(++this.#texts, MAX_TEXTS, 'values of text', USE_THE_COMMAND)
      this.#tally.addText(value.length)
      return isJson ? this.#parsed(value) : value
    }
    if (typeof value === 'bigint') {
      warn('Kept whole numbers too large for JavaScript as text, so that they keep every digit.')
      return String(value)
    }
    if (value === null || Number.isFinite(value)) return value !== null && column.type === 'BOOLEAN' ? !!value : value
    warn('Read numbers that are not finite as null.')
    return null
  }

  leaveOut({ name }: Column): null {
    this.#builder.warn(`Left out the binary values of ${quote(name)}.`)
    return null
  }

  /** Text that is no JSON stays as it is. */
  #parsed(text: string): unknown {
    const cursor = new JsonCursor(encodeText(text), this.#builder, this.#jsonTally)
    const value = unlessRefused(() => cursor.value(1))
    this.#count += cursor.valueCount
    return value === undefined || cursor.peek() >= 0 ? text : value
  }
}
