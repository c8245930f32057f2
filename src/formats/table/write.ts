import { dsvFormat } from 'd3-dsv'
import { ZetlandError } from '../../errors.ts'
import { type Feature, type Model, pointsOf, propertyOf } from '../../geometry/model.ts'
import { WGS84 } from '../../geometry/reference-system.ts'
import type { EncodeOptions, Writer } from '../format.ts'
import { propertyNames, propertyPieces, propertyText, warnOfTextValues } from '../property-text.ts'
import { sridToWrite, warnOfGaps } from '../simple-features.ts'
import { formatNumber } from '../text/numbers.ts'
import { chain, wrap, wrapList } from '../text/pieces.ts'
import { wktWriterOf } from '../wkt-write.ts'
import { guardFormula, isFormula, startsAsGeometry } from './cells.ts'
import { hemisphereColumns, hemisphereIn } from './hemispheres.ts'
import { HEAD_ROWS } from './layout.ts'
import { plainName, SRID_COLUMN } from './names.ts'

/** A property with such a name could be taken for a coordinate when the table is read. */
const CLASHING_NAME = /^(x|y|z|lat|latitude|lon|lng|long|longitude)$|polyline/
// The package's own two would be bundled with the reader too.
const CSV = /* @__PURE__ */ dsvFormat(',')
const TSV = /* @__PURE__ */ dsvFormat('\t')
const LONG_CELL = 8 * 1024
/** Empty cells are cheap, but a table of features that share no properties grows as their square. */
const MAX_CELLS = { least: 20_000_000, perValue: 10 }

export function tableWriter(delimiter: string, contentType: string): Writer {
  return {
    contentType,
    holds: ['ids', 'properties', 'z', 'm', 'srid'],
    write(model, options, warn) {
      const names = propertyNames(model)
      checkCells(model, names.length * model.features.length)
      warnOfTextValues(model, names, 'A table', warn)
      warnOfGaps(
        model,
        model.features.flatMap(({ geometry }) => geometry ?? []),
        warn,
      )
      const hasIds = model.features.some(({ id }) => id !== undefined)
      const isForeign = (model.srid ?? WGS84) !== WGS84 || !!model.reprojection
      const srid = isForeign ? sridToWrite(model, options) : undefined
      const { header, write } = geometryColumns(model, names, isForeign, options, delimiter)
      // GDAL opens no table that has only one column.
      const padding = header === 'wkt' && !hasIds && names.length === 0 && !srid ? [''] : []
      const line = (start: Iterable<string>, id: unknown, values: unknown[], system: unknown): Iterable<string> =>
        chain(start, rowPieces(['', ...(hasIds ? [id] : []), ...values, ...(srid ? [system] : padding)], delimiter))
      const row = (feature: Feature): Iterable<string> =>
        line(
          write(feature),
          feature.id,
          names.map((name) => propertyOf(feature, name)),
          srid,
        )
      return chain(line([header], 'id', names, SRID_COLUMN), wrapList('', model.features, row, '', ''))
    },
  }
}

/** One row and its line break, in short pieces, however long its cells are. */
export function* rowPieces(values: unknown[], delimiter = ','): Generator<string> {
  let text = ''
  for (const [column, value] of values.entries()) {
    if (column > 0) text += delimiter
    const start = startOf(value)
    if (start.length < LONG_CELL) text += quoted(typeof value === 'number' ? start : guardFormula(start), delimiter)
    else {
      yield `${text}"${typeof value === 'string' && isFormula(value) ? "'" : ''}`
      yield* propertyPieces(value, (piece) => piece.replaceAll('"', '""'))
      text = '"'
    }
    if (text.length < LONG_CELL) continue
    yield text
    text = ''
  }
  yield `${text}\r\n`
}

function quoted(text: string, delimiter: string): string {
  const cell = (delimiter === ',' ? CSV : TSV).formatValue(text)
  // Many readers drop the spaces round a cell that is not quoted.
  return /^ | $|\ufeff/.test(cell) && cell === text ? `"${cell}"` : cell
}

/** A value's text, or at least `LONG_CELL` characters of it. */
function startOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return (propertyText(value) ?? '').slice(0, LONG_CELL)
  let start = ''
  for (const piece of propertyPieces(value, String)) {
    start += piece
    if (start.length >= LONG_CELL) break
  }
  return start
}

function checkCells({ features }: Model, cells: number): void {
  if (cells <= MAX_CELLS.least) return
  const values = features.reduce((sum, { properties }) => sum + Object.keys(properties ?? {}).length, 0)
  if (cells <= values * MAX_CELLS.perValue) return
  const message = `The features share so few properties that a table would have ${cells} cells, nearly all empty. Write GeoJSON instead.`
  throw new ZetlandError('too-large', message)
}

/** Of a long value, only the start. */
function cellText(value: unknown): string {
  return typeof value === 'number' ? String(value) : guardFormula(startOf(value))
}

/** Whether a property such as a wind's "W" would be read back as the hemisphere of a point that is not in it. */
function wouldChangeSign({ features, xy }: Model, names: string[]): boolean {
  const cellOf = ({ properties }: Feature, name: string): string => cellText(properties?.[name])
  const sample = features
    .slice(0, HEAD_ROWS - 1)
    .map((feature) => ['', '', ...names.map((name) => cellOf(feature, name))])
  return hemisphereColumns(['lat', 'lon', ...names], [1, 0], sample, () => undefined).some(
    (column, axis) =>
      column >= 0 &&
      features.some(
        (feature, point) =>
          xy[point * 2 + axis] > 0 && /[SW]/.test(hemisphereIn(cellOf(feature, names[column - 2]), axis) ?? ''),
      ),
  )
}

/** `lat` and `lon` if every feature is a plain point, and `wkt` otherwise. */
function geometryColumns(
  model: Model,
  names: string[],
  isForeign: boolean,
  options: EncodeOptions,
  delimiter: string,
): { header: string; write(feature: Feature): Iterable<string> } {
  const { digits } = options
  const pointOf = ({ geometry }: Feature): Float64Array => {
    const [start, end] = geometry?.type === 'Point' ? pointsOf(model, geometry.firstPart) : [0, 0]
    return model.xy.subarray(start * 2, end * 2)
  }
  const looksLikeGeometry = ({ id, properties }: Feature): boolean =>
    [id, ...Object.values(properties ?? {})].some((value) => startsAsGeometry(cellText(value)))
  const hasClash = names.some((name) => CLASHING_NAME.test(plainName(name))) || model.features.some(looksLikeGeometry)
  const isPlain = !isForeign && !model.z && !model.m && !hasClash
  if (isPlain && model.features.every((feature) => pointOf(feature).length > 0) && !wouldChangeSign(model, names)) {
    const write = (feature: Feature): string[] => [
      Array.from(pointOf(feature).toReversed(), (value) => formatNumber(value, digits)).join(delimiter),
    ]
    return { header: `lat${delimiter}lon`, write }
  }
  const wktOf = wktWriterOf(model, digits)
  return {
    header: 'wkt',
    write: ({ geometry }) => (geometry ? wrap('"', wktOf(geometry), '"') : ['NULL']),
  }
}
