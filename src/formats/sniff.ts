// Chooses a reader from the content alone: file names and Content-Types are too often wrong.
import { unlessRefused, ZetlandError } from '../errors.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import { quote } from '../wording.ts'
import { readFlexPolyline } from './flexpolyline.ts'
import type { FormatName, Reader } from './format.ts'
import { readJson } from './json/read.ts'
import { readPolyline } from './polyline.ts'
import { findLayout } from './table/layout.ts'
import { readTable, tableReader } from './table/read.ts'
import { headOf } from './text/encoding.ts'
import { readWkb, STARTS_AS_HEX_WKB } from './wkb-read.ts'
import { readWkt, STARTS_AS_WKT } from './wkt-read.ts'
import { readGpx } from './xml/gpx-read.ts'
import { readKml } from './xml/kml-read.ts'

const HEAD_BYTES = 512
const XML_HEAD_BYTES = 64 * 1024
// A polyline may start with a brace or a bracket, but it has no quote, digit or comma.
const STARTS_AS_JSON = /^(\{\s*"|\[[\s[]*(\{\s*"|-?\d))/
const POLYLINE_LINE = /^["']?(enc:)?[?-~]+["']?$/i
const FLEX_LINE = /^["']?B[\w-]*["']?$/
const OGR = 'Convert it to GeoJSON first, for example with ogr2ogr or mapshaper.'

/** Matched against the first bytes, each taken as one character. */
const SIGNATURES: [signature: string, what: string][] = [
  [
    'PK\x03\x04',
    'a zip archive (a KMZ, a zipped shapefile or a workbook). Unzip a KMZ and send its KML, save a workbook as CSV, or convert a shapefile with ogr2ogr.',
  ],
  ['\0\0\x27\x0a', `a shapefile. ${OGR}`],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save it as CSV.'],
  ['SQLite format', `a GeoPackage or another SQLite database. ${OGR}`],
  ['fgb\x03', `FlatGeobuf. ${OGR}`],
  ['PAR1', `Parquet. ${OGR}`],
  ['%PDF-', 'a PDF. Send the data that it was made from.'],
  ['\x89PNG', 'an image. Send the data that it was made from.'],
  ['\xff\xd8\xff', 'an image. Send the data that it was made from.'],
  ['\x1f\x8b', 'gzipped twice. Compress it only once.'],
]

export function refuseKnownBinary(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 16))
  const what = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1]
  if (what) throw new ZetlandError('unsupported-format', `The input is ${what}`)
  if (start.startsWith('.FIT', 8)) {
    throw new ZetlandError('unsupported-format', 'The input is a FIT activity. Export it as GPX.')
  }
}

/** `from` names the geometry's format, which may still come inside a table, or a polyline inside JSON. */
export function chooseReader(bytes: Uint8Array, from?: FormatName): Reader {
  let start = 0
  while (bytes[start] <= 0x20) start++
  if (start >= bytes.length) {
    throw new ZetlandError('empty-input', 'The input is empty. Expected WKT, GeoJSON, a polyline or another format.')
  }
  const head = headOf(bytes.subarray(start), HEAD_BYTES)
  const unlessTable = (reader: Reader, looksRight: boolean): Reader =>
    looksRight ? reader : (sniffTable(bytes) ?? reader)
  switch (from) {
    case undefined:
      return sniff(bytes, head)
    case 'wkt':
    case 'ewkt':
      return unlessTable(readWkt, STARTS_AS_WKT.test(head) || !/[\r\n]/.test(head.trim()))
    case 'wkb':
    case 'ewkb':
      return unlessTable(readWkb, STARTS_AS_HEX_WKB.test(head))
    case 'geojson':
    case 'geojson-polyline':
    case 'esri':
      return readJson
    case 'kml':
    case 'gpx':
      return sniffXml(bytes, from)
    case 'csv':
    case 'tsv':
      return readTable
    case 'flexpolyline':
      return STARTS_AS_JSON.test(head) ? readJson : readFlexPolyline
    default:
      if (/^\[?\s*\{\s*"/.test(head)) return readJson
      return unlessTable(readPolyline, !/polyline/i.test(head))
  }
}

function sniff(bytes: Uint8Array, head: string): Reader {
  // A comment is not JSON, but that reader will say so best.
  if (STARTS_AS_JSON.test(head.replace(/^\/\/.*\s*/, ''))) return readJson
  if (head[0] === '<') return sniffXml(bytes)
  const isWkt = STARTS_AS_WKT.test(head)
  const hasMoreCells =
    /^[^\r\n]*(\)"?|^"?[\da-f]+"?) *[\t|,;] *"?[^\s(]/i.test(head) && /[\t|]|^"|^[\da-f]+[,;]/i.test(head)
  if (isWkt || STARTS_AS_HEX_WKB.test(head)) return (hasMoreCells && sniffTable(bytes)) || (isWkt ? readWkt : readWkb)

  // The head may end just inside a line's decoration.
  const lines = head
    .trim()
    .split(/\s*[\r\n]\s*/)
    .filter((line, at, all) => at === 0 || at < all.length - 1 || line.length > 5)
  const isPolyline =
    lines.every((line) => POLYLINE_LINE.test(line.replace(/%[\da-f]{0,2}/gi, '?'))) &&
    !/^(wkt|\w*polyline)\s/i.test(head)
  const isFlex = lines.every((line) => FLEX_LINE.test(line))
  if (isPolyline && isFlex) return eitherPolyline(bytes)
  if (/^(\{\s*\}|\[\s*\])\s*$/.test(head)) return readJson
  if (isPolyline) return readPolyline
  const table = sniffTable(bytes)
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

function sniffTable(bytes: Uint8Array): Reader | undefined {
  const layout = findLayout(bytes)
  return layout && tableReader(layout)
}

/** A short line of letters that starts with B could be in either alphabet. */
function eitherPolyline(bytes: Uint8Array): Reader {
  const readers = [readPolyline, readFlexPolyline].filter((reader) =>
    unlessRefused(() => {
      reader(bytes, new ModelBuilder(), {})
      return true
    }),
  )
  if (readers.length < 2) return readers[0] ?? readPolyline
  const message = "The input reads both as Google's polyline and as HERE's. Pass from=polyline or from=flexpolyline."
  throw new ZetlandError('ambiguous-input', message)
}

function sniffXml(bytes: Uint8Array, from?: 'kml' | 'gpx'): Reader {
  const head = headOf(bytes, XML_HEAD_BYTES).replace(/<!--.*?(-->|$)/gs, '')
  const root = /<(?:[\w.-]{1,40}:)?([a-z][\w.-]{0,40})/i.exec(head)?.[1] ?? ''
  const isKml = /^(kml|document|folder|placemark|point|linestring|polygon|multigeometry)$/i.test(root)
  const format = /^gpx$/i.test(root) ? 'gpx' : isKml && !/^<gml:/.test(head.trim()) ? 'kml' : undefined
  if (format && from && format !== from) {
    throw new ZetlandError(
      'syntax-error',
      `The input is ${format.toUpperCase()}, not ${from.toUpperCase()}. Leave out from.`,
    )
  }
  if (format || (from && !root)) return (format ?? from) === 'gpx' ? readGpx : readKml
  const message = /^(html|head|body|div|table|script)$/i.test(root)
    ? 'The input is an HTML page. A link may have led to a viewer or a login; download the raw file.'
    : `The input is XML with the root element ${quote(root)}; expected KML or GPX. ${OGR}`
  throw new ZetlandError('unsupported-format', message)
}
