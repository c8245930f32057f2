// Chooses a reader from the content alone: file names and Content-Types are too often wrong.
import { unlessRefused, ZetlandError } from '../errors.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import { LIMITS, Limits } from '../limits.ts'
import { quote, quoteSome } from '../wording.ts'
import { gisFor } from './extension.ts'
import { readFlexPolyline } from './flexpolyline.ts'
import type { Reader, ReaderOptions } from './format.ts'
import { readJson } from './json/read.ts'
import { isMapUrl, readMapUrl } from './map-url/read.ts'
import { readPolyline } from './polyline.ts'
import { OGR, startOf } from './signatures.ts'
import { readTable } from './table/read.ts'
import { sniffTable, unlessTable, wktUnlessTable } from './table/sniff.ts'
import { headOf } from './text/encoding.ts'
import { readWkb, STARTS_AS_HEX_WKB, startsAsDatabaseHex } from './wkb-read.ts'
import { readWkt, STARTS_AS_WKT } from './wkt-read.ts'
import { readGpx } from './xml/gpx-read.ts'
import { readKml } from './xml/kml-read.ts'

const XML_HEAD_BYTES = 64 * 1024
// A polyline may start with a brace or a bracket, but it has no quote, digit or comma.
const STARTS_AS_JSON = /^(\{\s*"|\[[\s[]*(\{\s*"|-?\d))/
const POLYLINE_LINE = /^["']?(enc:)?[?-~]+["']?$/i
const FLEX_LINE = /^["']?B[\w-]*["']?$/
/** In a polyline, capitals alone stay within metres of 0,0, and nothing ends in a small letter. */
const WORD = /^["']?([A-Z][A-Z_]*|[A-Z]?[a-z][a-z_]*)["']?$/
const FORMAT_OF_ROOT = new Map([
  ['gpx', 'gpx'],
  ['trainingcenterdatabase', 'tcx'],
])

/** `from` names the geometry's format, which may still come inside a table, or a polyline inside JSON. */
export function chooseReader(bytes: Uint8Array, options: ReaderOptions): Reader {
  const { from } = options
  const { head, isCut } = startOf(bytes)
  switch (from) {
    case undefined:
      return sniff(bytes, head, isCut, options)
    case 'shapefile':
    case 'geopackage':
    case 'kmz':
    case 'xlsx':
      throw new ZetlandError('syntax-error', `The input starts ${quote(head)}, so it is no ${from}. Leave out from.`)
    case 'wkt':
    case 'ewkt':
      return wktUnlessTable(bytes, head, options)
    case 'wkb':
    case 'ewkb':
      return unlessTable(bytes, options, readWkb, STARTS_AS_HEX_WKB.test(head))
    case 'geojson':
    case 'geojson-polyline':
    case 'esri':
    case 'topojson':
      return readJson
    case 'kml':
    case 'gpx':
    case 'tcx':
      return sniffXml(bytes, options, from)
    case 'csv':
    case 'tsv':
      return readTable
    case 'flexpolyline':
      return STARTS_AS_JSON.test(head) ? readJson : readFlexPolyline
    default:
      if (/^\[?\s*\{\s*"/.test(head)) return readJson
      return unlessTable(bytes, options, readPolyline, !/polyline/i.test(head))
  }
}

function sniff(bytes: Uint8Array, head: string, isCut: boolean, options: ReaderOptions): Reader {
  if (isMapUrl(head)) return readMapUrl
  // A comment is not JSON, but that reader will say so best.
  if (STARTS_AS_JSON.test(head.replace(/^\/\/.*\s*/, ''))) return readJson
  const isWkt = STARTS_AS_WKT.test(head)
  if (head[0] === '<' && !isWkt) return sniffXml(bytes, options)
  if (/^(PROJCS|GEOGCS|COMPD_CS|PROJCRS|GEOGCRS)\s*\[/.test(head)) {
    const message =
      "The input is a .prj, which holds only a shapefile's coordinate system. Zip it with the .shp and the .dbf."
    throw new ZetlandError('unsupported-format', message)
  }
  const hasMoreCells =
    /[\t|]|^"|^[\da-f]+[,;]/i.test(head) && /^[^\r\n]*(\)"?|^"?[\da-f]+"?) *[\t|,;] *"?[^\s(]/i.test(head)
  if (isWkt || STARTS_AS_HEX_WKB.test(head) || startsAsDatabaseHex(head)) {
    return (hasMoreCells && sniffTable(bytes, options)) || (isWkt ? readWkt : readWkb)
  }

  // The head may end just inside a line's decoration.
  const lines = head
    .trim()
    .split(/\s*[\r\n]\s*/)
    .filter((line, at, all) => !isCut || at === 0 || at < all.length - 1 || line.length > 5)
  const isPolyline =
    lines.every((line) => POLYLINE_LINE.test(line.replace(/%[\da-f]{0,2}/gi, '?'))) &&
    !/^(wkt|\w*polyline)\s/i.test(head)
  const isFlex = lines.every((line) => FLEX_LINE.test(line))
  const either = isPolyline && isFlex && eitherPolyline(bytes, options)
  const areWords = lines.filter((line) => WORD.test(line)).length > lines.length / 2
  if (areWords) return sniffTable(bytes, options) ?? refuseWords(lines)
  if (either) return either
  if (/^(\{\s*\}|\[\s*\])\s*$/.test(head)) return readJson
  if (isPolyline) return readPolyline
  const table = sniffTable(bytes, options)
  if (table) return table
  if (isFlex) return readFlexPolyline
  // These will fail, but with the place and the cause.
  if (/^[{[]/.test(head)) return readJson
  if (/^(SRID|[a-z]+\s*(z|m|zm)?\s*\([\s(]*[-\d])/i.test(head)) return readWkt
  if (/^[^\r\n]*[,;\t][^\r\n]*[\r\n]/.test(head)) return readTable
  throw new ZetlandError(
    'unknown-format',
    `The input starts ${quote(head)}, which is no format known here. Expected WKT, WKB, GeoJSON, Esri JSON, KML, GPX, ` +
      'CSV or a polyline. If it is one of them, pass from= to learn what is wrong with it.',
  )
}

function refuseWords(lines: string[]): never {
  const message = `Found no coordinates: the input is only words, such as ${quoteSome(lines)}. If they are polylines, pass from=polyline.`
  throw new ZetlandError('unknown-format', message)
}

/** A short line of letters that starts with B could be in either alphabet. */
function eitherPolyline(bytes: Uint8Array, { maxPoints = 0 }: ReaderOptions): Reader {
  // A lowered limit must not decide between them.
  const limits = new Limits({ maxPoints: Math.max(maxPoints, LIMITS.points) })
  const readers = [readPolyline, readFlexPolyline].filter((reader) =>
    unlessRefused(() => {
      reader(bytes, new ModelBuilder(limits), {})
      return true
    }),
  )
  if (readers.length < 2) return readers[0] ?? readPolyline
  const message = "The input reads both as Google's polyline and as HERE's. Pass from=polyline or from=flexpolyline."
  throw new ZetlandError('ambiguous-input', message)
}

function sniffXml(bytes: Uint8Array, options: ReaderOptions, from?: 'kml' | 'gpx' | 'tcx'): Reader {
  const head = headOf(bytes, XML_HEAD_BYTES).replace(/<!--.*?(-->|$)/gs, '')
  const root = /<(?:[\w.-]{1,40}:)?([a-z][\w.-]{0,40})/i.exec(head)?.[1] ?? ''
  const isKml = /^(kml|document|folder|placemark|point|linestring|polygon|multigeometry)$/i.test(root)
  const format = isKml && !/^<gml:/.test(head.trim()) ? 'kml' : FORMAT_OF_ROOT.get(root.toLowerCase())
  if (format && from && format !== from) {
    throw new ZetlandError(
      'syntax-error',
      `The input is ${format.toUpperCase()}, not ${from.toUpperCase()}. Leave out from.`,
    )
  }
  const chosen = format ?? (root ? undefined : from)
  if (chosen) return chosen === 'tcx' ? gisFor('TCX', options).readTcx : chosen === 'gpx' ? readGpx : readKml
  const message = /^(html|head|body|div|table|script)$/i.test(root)
    ? 'The input is an HTML page. A link may have led to a viewer or a login; download the raw file.'
    : `The input is XML with the root element ${quote(root)}; expected KML, GPX or TCX. ${OGR}`
  throw new ZetlandError('unsupported-format', message)
}
