// What the first bytes of a file say about it, before any reader is chosen.
import { ZetlandError } from '../errors.ts'
import { gisFor } from './extension.ts'
import type { Reader, ReaderOptions } from './format.ts'
import { headOf } from './text/encoding.ts'

const HEAD_BYTES = 512
export const OGR = 'Convert it to GeoJSON first, for example with ogr2ogr or mapshaper.'

/** An entry, an archive with none, and the first of a split archive's files. */
const ZIP_SIGNATURES = ['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08']
const SHP_SIGNATURE = '\0\0\x27\x0a'
/** Matched against the first bytes, each taken as one character. */
const SIGNATURES: [signature: string, what: string][] = [
  ['7z\xbc\xaf', 'a 7z archive. Unpack it, or pack it as a zip.'],
  ['Rar!\x1a', 'a RAR archive. Unpack it, or pack it as a zip.'],
  ['\xd0\xcf\x11\xe0', 'an old or encrypted Excel workbook. Save it as xlsx or CSV, with no password.'],
  ['fgb\x03', `FlatGeobuf. ${OGR}`],
  ['PAR1', `Parquet. ${OGR}`],
  ['%PDF-', 'a PDF. Send the data that it was made from.'],
  ['\x89PNG', 'an image. Send the data that it was made from.'],
  ['\xff\xd8\xff', 'an image. Send the data that it was made from.'],
  ['\x1f\x8b', 'gzipped twice. Compress it only once.'],
]

/** For a zip archive, a GeoPackage or a shapefile. */
export function gisReaderFor(bytes: Uint8Array, options: ReaderOptions): Reader | undefined {
  const start = signatureOf(bytes)
  if (ZIP_SIGNATURES.some((signature) => start.startsWith(signature))) {
    return gisFor('a zip archive, such as a KMZ, an Excel workbook or a zipped shapefile', options).readZip
  }
  if (start.startsWith('SQLite format'))
    return gisFor('a GeoPackage or another SQLite database', options).readGeoPackage
  return start.startsWith(SHP_SIGNATURE) ? gisFor('a shapefile', options).readShp : undefined
}

function signatureOf(bytes: Uint8Array): string {
  // Spreading a typed array would go through its iterator.
  return Reflect.apply(String.fromCharCode, undefined, bytes.subarray(0, 16))
}

export function refuseKnownBinary(bytes: Uint8Array): void {
  const start = signatureOf(bytes)
  const what = SIGNATURES.find(([signature]) => start.startsWith(signature))?.[1]
  if (what) throw new ZetlandError('unsupported-format', `The input is ${what}`)
  if (start.startsWith('.FIT', 8)) {
    throw new ZetlandError('unsupported-format', 'The input is a FIT activity. Export it as GPX.')
  }
  // A version, the date of the last change, and the high byte of a count of records.
  if (bytes[0] === 3 && bytes[2] <= 12 && bytes[3] <= 31 && bytes[7] === 0) {
    const message = "The input is a .dbf, which holds only a shapefile's attributes. Zip it with the .shp and the .prj."
    throw new ZetlandError('unsupported-format', message)
  }
}

/** The first text that is not white space, and whether there is more. */
export function startOf(bytes: Uint8Array): { head: string; isCut: boolean } {
  let start = 0
  while (bytes[start] <= 0x20) start++
  if (start >= bytes.length) {
    throw new ZetlandError('empty-input', 'The input is empty. Expected WKT, GeoJSON, a polyline or another format.')
  }
  return { head: headOf(bytes.subarray(start), HEAD_BYTES), isCut: bytes.length - start > HEAD_BYTES }
}
