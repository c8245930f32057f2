// A coordinate system as well-known text, in OGC's dialect or Esri's: what a .prj holds.
// proj4 can parse this too, but it passes over a datum or a parameter that it does not know, and is then wrong silently.
import { RADIANS } from '../../geometry/mercator.ts'
import { LIMITS } from '../../limits.ts'
import { WGS84_ELLIPSOID } from './helmert.ts'
import { nameKey, type Parameters, type Projection, projectionOf } from './projection.ts'

const MAX_LENGTH = 32 * 1024
const WEB_MERCATOR = /pseudo.?mercator|web.?mercator|popular.visuali|google.*mercator|mercator.auxiliary/i
/** As GDAL marks it, for want of a name for the method. */
const SPHERICAL_EXTENSION = /^(?=.*\+proj=merc )(?=.*\+(b|R)=6378137\b)(?=.*\+nadgrids=@null)/

/** The parameters of Web Mercator that are not 0. */
const IDLE_VALUES = new Map([
  ['scalefactor', 1],
  ['scalefactoratnaturalorigin', 1],
  ['semiminor', WGS84_ELLIPSOID.semiMajorAxis],
])

const METHODS = byAlias({
  tmerc: 'transversemercator gausskruger transversemercatorsouthorientated',
  lcc: 'lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp',
  aea: 'albers albersconicequalarea',
  laea: 'lambertazimuthalequalarea',
  merc: 'mercator mercator1sp mercator2sp',
  sterea: 'doublestereographic obliquestereographic',
  stere: 'stereographic polarstereographic stereographicnorthpole stereographicsouthpole',
  omerc:
    'hotineobliquemercator hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin ' +
    'hotineobliquemercatorazimuthcenter rectifiedskeworthomorphiccenter',
  cass: 'cassini cassinisoldner',
  poly: 'polyconic',
  krovak: 'krovak',
  nzmg: 'newzealandmapgrid',
  col_urban: 'igacplanocartesiano',
  eqdc: 'equidistantconic',
  eqearth: 'equalearth',
  moll: 'mollweide',
  sinu: 'sinusoidal',
  robin: 'robinson',
  cea: 'cylindricalequalarea behrmann',
  eqc: 'equirectangular equidistantcylindrical platecarree',
  aeqd: 'azimuthalequidistant',
  eck6: 'eckertvi',
})
const PARAMETERS = byAlias({
  x_0: 'falseeasting',
  y_0: 'falsenorthing',
  h_0: 'height',
  k_0: 'scalefactor',
  lon_0: 'centralmeridian longitudeofcenter longitudeoforigin',
  lat_0: 'latitudeoforigin latitudeofcenter centralparallel',
  lat_1: 'standardparallel1',
  lat_2: 'standardparallel2',
  alpha: 'azimuth',
  gamma: 'rectifiedgridangle xyplanerotation',
  lat_ts: 'pseudostandardparallel1',
  x_scale: 'xscale',
  y_scale: 'yscale',
})

export interface Prj {
  name: string
  /** The code that the text claims for itself. */
  srid?: number
  /** Missing if any part of it is not understood. */
  definition?: {
    projection: Projection
    /** The geographic system's name, then the datum's, as keys. */
    datumNames: string[]
    semiMajorAxis: number
    inverseFlattening: number
    toWgs84?: number[]
  }
}

interface Node {
  keyword: string
  values: string[]
  children: Node[]
}

export function parsePrj(text: string): Prj | undefined {
  const root = parseTree(text.slice(0, MAX_LENGTH))
  // Of a system with heights, only the horizontal part matters.
  const system = root?.keyword.startsWith('COMP') ? root.children[0] : root
  if (!system) return undefined
  const name = system.values[0] ?? ''
  const method = (childOf(system, 'PROJECTION') ?? childOf(childOf(system, 'CONVERSION'), 'METHOD'))?.values[0] ?? ''
  const isSpherical =
    /^$|mercator/i.test(method) &&
    !/transverse|oblique/i.test(method) &&
    (WEB_MERCATOR.test(`${name} ${method}`) || SPHERICAL_EXTENSION.test(childOf(system, 'EXTENSION')?.values[1] ?? ''))
  if (isSpherical) return { name, ...sphericalMercator(system) }
  const [authority, code] = (childOf(system, 'AUTHORITY') ?? childOf(system, 'ID'))?.values ?? []
  const srid = /^(epsg|esri)$/i.test(authority) && /^\d{1,6}$/.test(code) ? Number(code) : undefined
  return { name, srid, definition: childOf(system, 'EXTENSION') ? undefined : definitionOf(system) }
}

/** Web Mercator itself only if nothing moves or scales it, whatever name or code it claims. */
function sphericalMercator(system: Node): Pick<Prj, 'srid' | 'definition'> {
  const isIdle = ({ keyword, values: [name = '', value] }: Node): boolean =>
    keyword === 'PARAMETER' && Number(value) === (IDLE_VALUES.get(nameKey(name)) ?? 0)
  const isPlain = (node: Node): boolean => {
    const value = Number(node.values[1])
    if (node.keyword === 'PARAMETER') return isIdle(node)
    if (/^(SPHEROID|ELLIPSOID)$/.test(node.keyword)) return value === WGS84_ELLIPSOID.semiMajorAxis
    if (node.keyword === 'PRIMEM') return value === 0
    if (node.keyword === 'EXTENSION') return !/\+([xy]_0|lon_0|lat_ts)=-?[\d.]*[1-9]/.test(node.values[1])
    const isLength = node.keyword === 'LENGTHUNIT' || node === childOf(system, 'UNIT')
    return isLength ? value === 1 : node.children.every(isPlain)
  }
  if (isPlain(system)) return { srid: 3857 }
  const children = system.children
    .filter((child) => !isIdle(child))
    .map((child) => (child.keyword === 'PROJECTION' ? { ...child, values: ['Mercator'] } : child))
  const definition = definitionOf({ ...system, children })
  // What only the extension says is not read.
  if (!definition || isPlain({ ...system, children: children.filter(({ keyword }) => keyword !== 'EXTENSION') }))
    return {}
  const projection = projectionOf('merc', { ...definition.projection.parameters, sphere: 1 })
  return { definition: { ...definition, projection } }
}

function definitionOf(system: Node): Prj['definition'] {
  const geographic = system.keyword === 'GEOGCS' ? system : childOf(system, 'GEOGCS')
  const datum = childOf(geographic, 'DATUM')
  const [, semiMajorAxis, inverseFlattening] = childOf(datum, 'SPHEROID')?.values.map(Number) ?? []
  const degrees = Number((childNumber(geographic, 'UNIT') / RADIANS).toFixed(9))
  const pm = childNumber(geographic, 'PRIMEM')
  const toWgs84 = childOf(datum, 'TOWGS84')?.values.map(Number)
  const isSound = semiMajorAxis > 0 && degrees > 0 && [inverseFlattening, pm, ...(toWgs84 ?? [])].every(Number.isFinite)
  if (!geographic || !datum || !isSound) return undefined
  const projection =
    system === geographic ? projectionOf('longlat', { pm, to_degree: degrees }) : projectionIn(system, degrees, pm)
  const datumNames = [geographic, datum].map(({ values }) => nameKey(values[0] ?? ''))
  return projection && { projection, datumNames, semiMajorAxis, inverseFlattening, toWgs84 }
}

function projectionIn(system: Node, degrees: number, pm: number): Projection | undefined {
  const name = nameKey(childOf(system, 'PROJECTION')?.values[0] ?? '')
  const metres = childNumber(system, 'UNIT')
  const values: Parameters = { pm, to_meter: metres }
  for (const { keyword, values: pair } of system.children) {
    if (keyword !== 'PARAMETER') continue
    const key = PARAMETERS.get(nameKey(pair[0] ?? ''))
    if (!key) return undefined
    values[key] = Number(pair[1]) * (/^[xy]_0$/.test(key) ? metres : /^(l|alpha|gamma)/.test(key) ? degrees : 1)
  }
  if (!(metres > 0) || !Object.values(values).every(Number.isFinite)) return undefined
  const directions = system.children.flatMap(({ keyword, values }) => (keyword === 'AXIS' ? values[1] : [])).join()
  if (name.endsWith('southorientated')) values.to_meter *= -1
  else if (/west|south/i.test(directions) && !name.includes('stereographic')) return undefined
  const method = METHODS.get(name)
  const parameters = method && inProjTerms(method, name, values)
  return parameters ? projectionOf(method, parameters) : undefined
}

/** The dialects reuse one parameter's name for another's meaning. */
function inProjTerms(method: string, name: string, values: Parameters): Parameters | undefined {
  const { x_scale, y_scale, ...all } = values
  const renamed = (from: string): Parameters => ({ ...all, [from]: 0, lat_ts: all[from] ?? 0 })
  if (method === 'krovak') {
    const { gamma, lat_ts, ...others } = all
    const isEastNorth = x_scale === undefined || (x_scale === -1 && y_scale === 1 && gamma === 90)
    return isEastNorth ? others : undefined
  }
  if (x_scale !== undefined || y_scale !== undefined) return undefined
  if (method === 'omerc') return { ...all, no_uoff: name.endsWith('center') ? 0 : 1 }
  if (name === 'polarstereographic' && Math.abs(all.lat_0) !== 90) return renamed('lat_0')
  if (name === 'behrmann') return { ...renamed('lat_1'), lat_ts: all.lat_1 ?? 30 }
  return /^(merc|stere|cea|eqc)$/.test(method) ? renamed('lat_1') : all
}

function parseTree(text: string): Node | undefined {
  const open: Node[] = []
  for (const [token, quoted, word, bracket] of text.matchAll(/"([^"]*)"|([\w.+-]+)(\s*[[(])?|[\])]/g)) {
    const parent = open.at(-1)
    if (bracket) {
      const node = { keyword: word.toUpperCase(), values: [], children: [] }
      parent?.children.push(node)
      if (open.push(node) > LIMITS.depth) return undefined
    } else if (token === ']' || token === ')') {
      if (open.length <= 1) return parent
      open.pop()
    } else {
      parent?.values.push(quoted ?? word)
    }
  }
  return undefined
}

function childOf(node: Node | undefined, keyword: string): Node | undefined {
  return node?.children.find((child) => child.keyword === keyword)
}

/** The number after a child's name. */
function childNumber(node: Node | undefined, keyword: string): number {
  return Number(childOf(node, keyword)?.values[1])
}

function byAlias(aliases: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(aliases).flatMap(([key, names]) => names.split(' ').map((name) => [name, key])))
}
