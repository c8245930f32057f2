// npm run systems. Writes the tables of coordinate systems from PROJ's database. Needs Debian's proj-bin and sqlite3.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { parsePrj } from '../src/formats/gis/prj.ts'
import { formatProjection, nameKey, type Parameters, projectionOf } from '../src/formats/gis/projection.ts'
import { RADIANS } from '../src/geometry/mercator.ts'
import { type Datum, type Shift, shiftsToWgs84 } from './datum-shifts.ts'

const DATABASE = process.env.PROJ_DB ?? '/usr/share/proj/proj.db'
const SEXAGESIMAL = 9110
/** Esri numbers its own systems from here on. */
const LAST_EPSG_CODE = 32767
/** Longitude and latitude on a datum that is shifted by less than this many metres are used as they are. */
const NEGLIGIBLE_SHIFT = 2.5
/** NAD83 is that near too, in each of its forms, though some of its regional shifts are listed as less accurate. */
const NORTH_AMERICAN = [4269, 4152, 4617]

/** EPSG's codes for methods, and for their parameters. */
const METHODS: Record<string, number[]> = {
  tmerc: [9807, 9808],
  lcc: [9801, 9802, 1051],
  aea: [9822],
  laea: [9820],
  merc: [9804, 9805],
  sterea: [9809],
  stere: [9810, 9829],
  omerc: [9812, 9815],
  cass: [9806],
  poly: [9818],
  krovak: [1041],
  nzmg: [9811],
  col_urban: [1052],
  eqearth: [1078],
  cea: [9834, 9835],
}
const PARAMETERS: Record<string, number[]> = {
  lat_0: [8801, 8811, 8821],
  lon_0: [8802, 8812, 8822, 8833],
  k_0: [8805, 8815, 8819, 1038],
  x_0: [8806, 8816, 8826],
  y_0: [8807, 8817, 8827],
  lat_1: [8823],
  lat_2: [8824],
  lat_ts: [8832],
  alpha: [8813, 1036],
  gamma: [8814],
  h_0: [1039],
}
const [SOUTH_ORIENTATED, OBLIQUE_FROM_NATURAL_ORIGIN] = [9808, 9812]

// biome-ignore lint/suspicious/noExplicitAny: the columns are whatever each query asks for
type Row = Record<string, any>

function query(sql: string): Row[] {
  return JSON.parse(
    execFileSync('sqlite3', ['-readonly', '-json', DATABASE, sql], { encoding: 'utf8', maxBuffer: 1e9 }),
  )
}

const units = new Map(query('SELECT * FROM unit_of_measure').map((unit) => [String(unit.code), unit]))
const aliases = Map.groupBy(
  query('SELECT * FROM alias_name'),
  (row) => `${row.table_name} ${row.auth_name} ${row.code}`,
)
const axes = Map.groupBy(
  query('SELECT * FROM axis ORDER BY coordinate_system_order'),
  (axis) => `${axis.coordinate_system_auth_name} ${axis.coordinate_system_code}`,
)
const conversions = new Map(query('SELECT * FROM conversion').map((row) => [`${row.auth_name} ${row.code}`, row]))

/** In degrees or metres. */
function inUnit(value: number, code: number): number {
  const { type, conv_factor } = units.get(String(code)) as Row
  if (code !== SEXAGESIMAL)
    return type === 'angle' ? value * Number((conv_factor / RADIANS).toFixed(12)) : value * conv_factor
  const [degrees, digits] = Math.abs(value).toFixed(11).split('.')
  return Math.sign(value) * (Number(degrees) + Number(digits.slice(0, 2)) / 60 + Number(digits.slice(2)) / 1e7 / 3600)
}

function aliasesOf(table: string, authority: string, code: number): Row[] {
  return aliases.get(`${table} ${authority} ${code}`) ?? []
}

function keyOf(codes: Record<string, number[]>, code: number): string | undefined {
  return Object.keys(codes).find((key) => codes[key].includes(code))
}

// The order is the order of preference, where a .prj fits several.
const PREFERENCE = 'ORDER BY crs.auth_name, crs.deprecated, CAST(crs.code AS INTEGER)'
const geographic = query(`
  SELECT crs.*, datum.name datum_name, ellipsoid.semi_major_axis, ellipsoid.semi_minor_axis, ellipsoid.inv_flattening,
    ellipsoid.uom_code length_unit, meridian.longitude, meridian.uom_code longitude_unit
  FROM geodetic_crs crs
  JOIN geodetic_datum datum ON datum.auth_name = crs.datum_auth_name AND datum.code = crs.datum_code
  JOIN ellipsoid ON ellipsoid.auth_name = datum.ellipsoid_auth_name AND ellipsoid.code = datum.ellipsoid_code
  JOIN prime_meridian meridian
    ON meridian.auth_name = datum.prime_meridian_auth_name AND meridian.code = datum.prime_meridian_code
  WHERE crs.auth_name = 'EPSG' AND crs.type LIKE 'geographic%' AND crs.code < 1000000
  ORDER BY crs.deprecated, crs.type, crs.code NOT BETWEEN 4120 AND 4999, CAST(crs.code AS INTEGER)`)
const projected = query(`
  SELECT * FROM projected_crs crs WHERE auth_name IN ('EPSG', 'ESRI') AND geodetic_crs_auth_name = 'EPSG' ${PREFERENCE}`)
const compound = query(`SELECT * FROM compound_crs crs WHERE auth_name = 'EPSG' ${PREFERENCE}`)

/** A datum goes by the code of its first geographic system. */
const systemsOfDatum = Map.groupBy(geographic, (crs) => crs.datum_code)
const datumOf = new Map(geographic.map((crs) => [crs.code, systemsOfDatum.get(crs.datum_code)?.[0] as Row]))
const shiftsOf = new Map([...systemsOfDatum.values()].map(([crs]) => [crs.code, shiftsToWgs84(datumIn(crs))]))

function datumIn(crs: Row): Datum {
  const { code, semi_major_axis: a, semi_minor_axis: b, inv_flattening } = crs
  return {
    code,
    semiMajorAxis: inUnit(a, crs.length_unit),
    inverseFlattening: inv_flattening ?? (a === b ? 0 : a / (a - b)),
    primeMeridian: inUnit(crs.longitude, crs.longitude_unit),
  }
}

function datumLine(systems: Row[]): string {
  const [{ code, datum_code, datum_name }] = systems
  const { semiMajorAxis, inverseFlattening } = datumIn(systems[0])
  const others = [...aliasesOf('geodetic_datum', 'EPSG', datum_code), ...aliasesOf('geodetic_crs', 'EPSG', code)]
  const names = [systems[0].name, datum_name.replace(/ ensemble$/, ''), ...others.map(({ alt_name }) => alt_name)]
  const keys = new Set(names.map(nameKey).filter((key) => !/^\d*$|latlon$/.test(key)))
  const numbers = (values: number[]): string => values.map((value) => Number(value.toFixed(7))).join(' ')
  const shifts = (shiftsOf.get(code) as Shift[]).map(({ accuracy, area, helmert }) =>
    numbers([accuracy, ...area, ...helmert]),
  )
  return [code, [...keys].join(' '), numbers([semiMajorAxis, inverseFlattening]), ...shifts].join('|')
}

function projectionText(crs: Row, pm: number, [first, second]: Row[]): string | undefined {
  if (crs.text_definition) {
    const projection = parsePrj(crs.text_definition)?.definition?.projection
    return projection && formatProjection(projection)
  }
  if (!crs.conversion_code) {
    const to_degree = units.get(String(first.uom_code))?.conv_factor ? inUnit(1, first.uom_code) : 1
    return formatProjection(projectionOf('longlat', { pm, to_degree }))
  }
  const conversion = conversions.get(`${crs.conversion_auth_name} ${crs.conversion_code}`) as Row
  const method = keyOf(METHODS, conversion.method_code)
  const isTurned = conversion.method_code === SOUTH_ORIENTATED
  const isMirrored = [first, second].some(({ orientation }) => /^(west|south)$/.test(orientation))
  if (!method || isMirrored !== isTurned) return undefined
  const values: Parameters = { pm, to_meter: inUnit(isTurned ? -1 : 1, first.uom_code) }
  if (conversion.method_code === OBLIQUE_FROM_NATURAL_ORIGIN) values.no_uoff = 1
  for (let at = 1; conversion[`param${at}_code`]; at++) {
    const key = keyOf(PARAMETERS, conversion[`param${at}_code`])
    const name = key === 'lat_1' && (method === 'merc' || method === 'cea') ? 'lat_ts' : key
    if (name) values[name] = inUnit(conversion[`param${at}_value`], conversion[`param${at}_uom_code`])
  }
  return formatProjection(projectionOf(method, values))
}

const lines = new Map<number, string[]>()
for (const crs of [...geographic, ...projected]) {
  const datum = datumOf.get(crs.geodetic_crs_code ?? crs.code)
  const ownAxes = axes.get(`${crs.coordinate_system_auth_name} ${crs.coordinate_system_code}`) ?? []
  const projection = datum && projectionText(crs, datumIn(datum).primeMeridian, ownAxes)
  if (!projection || lines.has(crs.code)) continue
  const esriName = aliasesOf('projected_crs', 'EPSG', crs.code).find(({ source }) => source === 'ESRI')?.alt_name
  const order = /northing|latitude/i.test(ownAxes[0]?.name) ? 'yx' : 'xy'
  lines.set(crs.code, [datum.code, projection, order, nameKey(esriName ?? crs.name)])
}
// A name is needed only to tell apart systems that differ in nothing but, say, the order of their axes.
for (const twins of Map.groupBy(lines, ([, [datum, projection]]) => `${datum} ${projection}`).values()) {
  const official = twins.filter(([code]) => code <= LAST_EPSG_CODE)
  for (const [code, fields] of twins) if (official.length === 1 || code > LAST_EPSG_CODE) fields.pop()
}
for (const { code, horiz_crs_code } of compound) {
  const horizontal = lines.get(horiz_crs_code)
  if (horizontal) lines.set(code, horizontal.slice(0, 3))
}

const isNegligible = ({ helmert, accuracy }: Shift): boolean =>
  // An arc-second is about 31 m on the ground, and a part per million of scale only changes heights.
  accuracy <= 5 && Math.hypot(...helmert.slice(0, 3)) + 31 * Math.hypot(...helmert.slice(3, 6)) < NEGLIGIBLE_SHIFT
const lngLat = [...lines]
  .filter(([, [datum, projection]]) => {
    const shifts = shiftsOf.get(datum) as Shift[]
    return (
      projection === 'longlat' &&
      (NORTH_AMERICAN.includes(Number(datum)) || (shifts.length > 0 && shifts.every(isNegligible)))
    )
  })
  .map(([code]) => code)
  .sort((a, b) => a - b)

const versions = Object.fromEntries(query('SELECT * FROM metadata').map(({ key, value }) => [key, value]))
const notice = `// Written by scripts/build-systems.ts from the database of PROJ ${versions['PROJ.VERSION']}. Do not edit.
// Derived from the EPSG Dataset ${versions['EPSG.VERSION']}, owned by IOGP (https://epsg.org/terms-of-use.html)`
writeFileSync(
  'src/formats/gis/systems.generated.ts',
  `${notice},
// and from Esri's Projection Engine data (Apache-2.0).

/** code|names|semi-major axis, inverse flattening|then each shift: accuracy, west, south, east, north, Helmert values */
export const DATUMS: string = \`
${[...systemsOfDatum.values()].map(datumLine).join('\n')}
\`

/** code|datum|projection|the authority's order of axes|Esri's name, if another has the same definition */
export const SYSTEMS: string = \`
${[...lines].map(([code, fields]) => [code, ...fields].join('|')).join('\n')}
\`
`,
)
writeFileSync(
  'src/geometry/lng-lat-srids.generated.ts',
  `${notice}.

/** Longitude and latitude, on WGS 84 or a datum within a few metres of it. */
export const LNG_LAT_SRIDS: readonly number[] = [
${lngLat.join(', ').replace(/(.{1,115},|.+$) ?/g, '  $1\n')}]
`,
)
