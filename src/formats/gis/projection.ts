// A map projection in PROJ's terms, spelled in one way only, so that two that mean the same can be compared.

/**
 * Angles are in degrees and lengths in metres. `to_meter` and `to_degree` give the unit of the coordinates. With `sphere`,
 * the formulas for a sphere are used on the datum's ellipsoid.
 */
export type Parameters = Record<string, number>

export interface Projection {
  method: string
  /** Those at their default are left out. */
  parameters: Parameters
}

const DEFAULT_TO_ONE = new Set(['k_0', 'to_meter', 'to_degree'])
const SIGNIFICANT_DIGITS = 12
/** What rounding in a .prj may change. Each moves a point by a few centimetres at most. */
const TOLERANCE = { metres: 0.02, degrees: 2e-7, factor: 5e-9 }

export function projectionOf(method: string, given: Parameters): Projection {
  const values = { ...given }
  // Esri turns a grid round with a negative scale, and EPSG with its axes.
  if (values.k_0 < 0 && !values.x_0 && !values.y_0) {
    values.k_0 *= -1
    values.to_meter = -(values.to_meter ?? 1)
  }
  if (['lcc', 'aea', 'eqdc'].includes(method)) {
    const first = values.lat_1 ?? values.lat_0 ?? 0
    ;[values.lat_1, values.lat_2] = [first, values.lat_2 ?? first].sort((a, b) => Math.abs(b) - Math.abs(a) || b - a)
  }
  if (method === 'stere' && values.lat_ts) values.lat_0 = 90 * Math.sign(values.lat_ts)
  if (method === 'omerc') values.gamma ??= values.alpha
  const isSwiss = method === 'omerc' && !values.no_uoff && values.alpha === 90 && values.gamma === 90
  if (isSwiss) Object.assign(values, { alpha: 0, gamma: 0 })
  const entries = Object.entries(values)
    .map(([name, value]): [string, number] => [name, Number(value.toPrecision(SIGNIFICANT_DIGITS))])
    .filter(([name, value]) => value !== defaultOf(name))
  return { method: isSwiss ? 'somerc' : method, parameters: Object.fromEntries(entries.sort()) }
}

export function isSameProjection(a: Projection, b: Projection): boolean {
  const agrees = (name: string): boolean => {
    const gap = Math.abs((a.parameters[name] ?? defaultOf(name)) - (b.parameters[name] ?? defaultOf(name)))
    if (DEFAULT_TO_ONE.has(name)) return gap <= TOLERANCE.factor
    if (/^[xyh]_0$/.test(name)) return gap <= TOLERANCE.metres
    return Math.min(gap, Math.abs(gap - 360)) <= TOLERANCE.degrees
  }
  return a.method === b.method && Object.keys({ ...a.parameters, ...b.parameters }).every(agrees)
}

/** As in "tmerc lat_0=49 lon_0=-2". */
export function formatProjection({ method, parameters }: Projection): string {
  return [method, ...Object.entries(parameters).map((entry) => entry.join('='))].join(' ')
}

export function parseProjection(text: string): Projection {
  const [method, ...pairs] = text.split(' ')
  const entries = pairs.map((pair) => pair.split('=')).map(([name, value]) => [name, Number(value)])
  return { method, parameters: Object.fromEntries(entries) }
}

/** One spelling of the name of a system or a datum: Esri's "D_OSGB_1936" and EPSG's "OSGB 1936" are "osgb1936". */
export function nameKey(name: string): string {
  return name
    .toLowerCase()
    .replace(/^(d|gcs)_/, '')
    .replaceAll('+', 'plus')
    .replace(/[^a-z0-9]/g, '')
}

function defaultOf(name: string): number {
  return DEFAULT_TO_ONE.has(name) ? 1 : 0
}
