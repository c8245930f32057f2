// Asks PROJ how it takes a datum to WGS 84, and keeps each way that one Helmert transformation can stand for.
import { execFileSync } from 'node:child_process'

const ARC_SECOND = Math.PI / 180 / 3600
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

/** The most accurate first. PROJ uses the first whose area holds the point. */
export function shiftsToWgs84(code: number): Shift[] {
  if (AS_WGS84.includes(code)) return [{ accuracy: 0, area: WORLD, helmert: [0, 0, 0] }]
  const flags = '--spatial-test intersects --grid-check discard_missing --hide-ballpark --single-line -o PROJ,WKT2_2019'
  const report = execFileSync('projinfo', ['-s', `EPSG:${code}`, '-t', 'EPSG:4326', ...flags.split(' ')], {
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: 1e9,
  })
  return report
    .split(/^Operation No.*\s+/m)
    .slice(1)
    .flatMap((operation) => shiftOf(operation) ?? [])
    .sort((a, b) => a.accuracy - b.accuracy)
}

function shiftOf(operation: string): Shift | undefined {
  const accuracy = /^.*, ([\d.]+) m, /.exec(operation)?.[1]
  const pipeline = /^\+proj=.*/m.exec(operation)?.[0]
  const box = [...operation.matchAll(/BBOX\[(.*?)\]/g)].at(-1)?.[1]
  if (!accuracy || !pipeline || !box) return undefined
  // The values are small enough for steps to be chained by adding them.
  let helmert = [0, 0, 0, 0, 0, 0, 0]
  for (const step of pipeline.split('+step')) {
    const method = /\+proj=(\w+)/.exec(step)?.[1] ?? ''
    if (PLAIN_STEPS.test(method)) continue
    if (method !== 'helmert' && method !== 'molobadekas') return undefined
    const values = helmertOf(step)
    helmert = helmert.map((sum, at) => sum + values[at])
  }
  const [south, west, north, east] = box.split(',').map(Number)
  const isTranslation = helmert.slice(3).every((value) => value === 0)
  return {
    accuracy: Number(accuracy),
    area: [west, south, east, north],
    helmert: helmert.slice(0, isTranslation ? 3 : 7),
  }
}

function helmertOf(step: string): number[] {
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
