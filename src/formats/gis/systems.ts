// Finds a coordinate system in the generated tables, which stay as text, so that they cost nothing until they are used.
import type { Bounds } from '../../geometry/planar.ts'
import { isWebMercator } from '../../geometry/reference-system.ts'
import type { Ellipsoid } from './helmert.ts'
import type { Prj } from './prj.ts'
import { isSameProjection, nameKey, type Projection, parseProjection } from './projection.ts'
import { DATUMS, SYSTEMS } from './systems.generated.ts'

export interface Shift {
  /** Metres. */
  accuracy: number
  area: Bounds
  /** As PROJ's `towgs84`. */
  helmert: number[]
}

export interface Datum extends Ellipsoid {
  /** The ways to WGS 84, most accurate first. None if they are not known. */
  shifts: Shift[]
}

export interface System {
  srid?: number
  projection: Projection
  datum: Datum
  /** Whether its authority lists the northing or latitude first. Few formats do as it says. */
  isNorthFirst?: boolean
}

/** Only its code is used: `zetland` unprojects it without the tables. */
const WEB_MERCATOR: System = {
  srid: 3857,
  projection: { method: 'merc', parameters: {} },
  datum: { semiMajorAxis: 6378137, inverseFlattening: 0, shifts: [] },
}

export function systemOfSrid(srid: number): System | undefined {
  if (isWebMercator(srid)) return WEB_MERCATOR
  const [, datum, projection, order] = lineOf(SYSTEMS, srid) ?? []
  if (!datum) return undefined
  const fields = lineOf(DATUMS, datum) as string[]
  return { srid, projection: parseProjection(projection), datum: datumOf(fields), isNorthFirst: order === 'yx' }
}

/** The listed system that has the same datum and projection, or else one with no code. */
export function systemOfPrj({ name, srid, definition }: Prj): System | undefined {
  if (!definition) return srid === undefined ? undefined : systemOfSrid(srid)
  const { projection, datumNames, semiMajorAxis, inverseFlattening, toWgs84 } = definition
  const hasSameEllipsoid = (fields: string[]): boolean => {
    const datum = datumOf(fields)
    return (
      Math.abs(datum.semiMajorAxis - semiMajorAxis) < 1 && Math.abs(datum.inverseFlattening - inverseFlattening) < 0.01
    )
  }
  const claimed = lineOf(SYSTEMS, srid ?? 0)?.[1]
  const known = [
    ...datumNames.filter(Boolean).flatMap((key) => linesOf(DATUMS, `\\d+\\|(\\w+ )*${key}[ |]`)),
    ...(claimed ? linesOf(DATUMS, `${claimed}\\|`) : []),
  ].filter(hasSameEllipsoid)
  const matches = known
    .flatMap(([datum]) => linesOf(SYSTEMS, `\\d+\\|${datum}\\|${projection.method}`))
    .filter((fields) => isSameProjection(parseProjection(fields[2]), projection))
  const [code] =
    matches.find(([each]) => Number(each) === srid) ??
    matches.find((fields) => fields[4] === nameKey(name)) ??
    matches[0] ??
    []
  const listed = code ? systemOfSrid(Number(code)) : undefined
  const datum = listed?.datum ?? (known[0] && datumOf(known[0]))
  // As in GDAL, a stated shift is used only for want of a listed one: it is often an old default, or all zeros.
  if (datum?.shifts.length || !toWgs84) {
    return listed ?? { projection, datum: datum ?? { semiMajorAxis, inverseFlattening, shifts: [] } }
  }
  const helmert = Array.from({ length: 7 }, (_, at) => toWgs84[at] ?? 0)
  const shifts: Shift[] = [{ accuracy: 0, area: [-180, -90, 180, 90], helmert }]
  return { srid: listed?.srid, projection, datum: { semiMajorAxis, inverseFlattening, shifts } }
}

function datumOf([, , ellipsoid, ...shifts]: string[]): Datum {
  const numbersOf = (text: string): number[] => text.split(' ').map(Number)
  const [semiMajorAxis, inverseFlattening] = numbersOf(ellipsoid)
  return {
    semiMajorAxis,
    inverseFlattening,
    shifts: shifts.map(numbersOf).map(([accuracy, west, south, east, north, ...helmert]) => ({
      accuracy,
      area: [west, south, east, north],
      helmert,
    })),
  }
}

function lineOf(table: string, code: number | string): string[] | undefined {
  const start = table.indexOf(`\n${code}|`) + 1
  return start > 0 ? table.slice(start, table.indexOf('\n', start)).split('|') : undefined
}

/** The fields of each line that starts with the pattern. */
function linesOf(table: string, pattern: string): string[][] {
  return Array.from(table.matchAll(new RegExp(`^${pattern}.*`, 'gm')), ([line]) => line.split('|'))
}
