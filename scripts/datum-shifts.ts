// Asks PROJ how it takes a datum to WGS 84, and states each way as one Helmert transformation.
import { execFileSync } from 'node:child_process'
import { ARC_SECOND, type Ellipsoid, geocentric, WGS84_ELLIPSOID } from '../src/formats/gis/helmert.ts'

/** Metres, allowed for a translation that stands in for something else. */
const STAND_IN_ERROR = 10
const WORLD = [-180, -90, 180, 90]
/** WGS 84 itself; and CGCS2000, which is tied to the ITRF as WGS 84 is, though EPSG records no transformation. */
const AS_WGS84 = [4326, 4490]
const PLAIN_STEPS = /^(pipeline|noop|axisswap|unitconvert|push|pop|cart|longlat)$/

export interface Shift {
  /** Metres. */
  accuracy: number
  /** West, south, east, north. */
  area: number[]
  /** Metres in x, y and z; then any arc-seconds about each (position vector) and parts per million of scale. */
  helmert: number[]
}

interface Operation extends Omit<Shift, 'helmert'> {
  pipeline: string
}

export interface Datum extends Ellipsoid {
  /** Of its geographic system. */
  code: number
  /** Degrees east of Greenwich. */
  primeMeridian: number
}

/** The most accurate first, and then the most local. PROJ uses the first whose area holds the point. */
export function shiftsToWgs84(datum: Datum): Shift[] {
  const { code } = datum
  if (AS_WGS84.includes(code)) return [{ accuracy: 0, area: WORLD, helmert: [0, 0, 0] }]
  const flags = '--spatial-test intersects --grid-check discard_missing --hide-ballpark --single-line -o PROJ,WKT2_2019'
  const report = execFileSync('projinfo', ['-s', `EPSG:${code}`, '-t', 'EPSG:4326', ...flags.split(' ')], {
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 1e9,
  })
  const operations = report
    .split(/^Operation No.*\s+/m)
    .slice(1)
    .flatMap((text) => operationOf(text) ?? [])
  const exact = operations.flatMap(({ accuracy, area, pipeline }) => {
    const helmert = helmertOf(pipeline, datum)
    return helmert ? { accuracy, area, helmert } : []
  })
  const shifts = exact.length > 0 ? exact : operations.flatMap((operation) => translationFor(operation, datum) ?? [])
  return shifts.sort((a, b) => a.accuracy - b.accuracy || sizeOf(a) - sizeOf(b))
}

function sizeOf({ area: [west, south, east, north] }: Shift): number {
  return (east - west + (east < west ? 360 : 0)) * (north - south)
}

function operationOf(text: string): Operation | undefined {
  const accuracy = /^.*, ([\d.]+) m, /.exec(text)?.[1]
  const pipeline = /^\+proj=.*/m.exec(text)?.[0]
  const box = [...text.matchAll(/BBOX\[(.*?)\]/g)].at(-1)?.[1]
  if (!accuracy || !pipeline || !box) return undefined
  const [south, west, north, east] = box.split(',').map(Number)
  return { accuracy: Number(accuracy), area: [west, south, east, north], pipeline }
}

/** For a grid or an offset in degrees: the translation that does the same in the middle of its area. */
function translationFor({ accuracy, area, pipeline }: Operation, datum: Datum): Shift | undefined {
  const [lng, lat] = [(area[0] + area[2]) / 2, (area[1] + area[3]) / 2]
  if (pipeline.includes('=grad')) return undefined
  const input = `${lat} ${lng - datum.primeMeridian} 0 0\n`
  const output = execFileSync('cct', ['-d', '10', ...pipeline.split(' ')], { input, encoding: 'utf8' })
  const [toLat, toLng] = output.trim().split(/\s+/).map(Number)
  const from = geocentric({ x: lng, y: lat }, datum)
  const helmert = geocentric({ x: toLng, y: toLat }, WGS84_ELLIPSOID).map((value, at) => value - from[at])
  return helmert.every(Number.isFinite) ? { accuracy: accuracy + STAND_IN_ERROR, area, helmert } : undefined
}

function helmertOf(pipeline: string, { primeMeridian }: Datum): number[] | undefined {
  // The values are small enough for steps to be chained by adding them.
  let helmert = [0, 0, 0, 0, 0, 0, 0]
  for (const step of pipeline.split('+step')) {
    const method = /\+proj=(\w+)/.exec(step)?.[1] ?? ''
    // A meridian other than the datum's own corrects its longitudes, which is a turn about the Earth's axis.
    const meridian = /\+pm=(-?[\d.]+)/.exec(step)?.[1]
    if (meridian) helmert[5] += (Number(meridian) - primeMeridian) * 3600
    if (PLAIN_STEPS.test(method)) continue
    if (method !== 'helmert' && method !== 'molobadekas') return undefined
    const values = valuesOf(step)
    helmert = helmert.map((sum, at) => sum + values[at])
  }
  return helmert.slice(3).every((value) => value === 0) ? helmert.slice(0, 3) : helmert
}

function valuesOf(step: string): number[] {
  const [x, y, z, s, px, py, pz, ...angles] = ['x', 'y', 'z', 's', 'px', 'py', 'pz', 'rx', 'ry', 'rz'].map((name) =>
    Number(new RegExp(`\\+${name}=(\\S+)`).exec(step)?.[1] ?? 0),
  )
  const rotation = angles.map((angle) => (step.includes('coordinate_frame') ? -angle : angle))
  // Molodensky-Badekas turns and scales about a point of its own, which amounts to a further translation.
  const [rx, ry, rz] = rotation.map((angle) => angle * ARC_SECOND)
  const scale = s / 1e6
  const translation = [
    x - (scale * px - rz * py + ry * pz),
    y - (rz * px + scale * py - rx * pz),
    z - (-ry * px + rx * py + scale * pz),
  ]
  return [...translation, ...rotation, s].map((value) => (step.includes('+inv') ? -value : value))
}
