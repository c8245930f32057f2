import Papa from 'papaparse'
import { ZetlandError } from '../../errors.ts'
import { type Feature, type Model, pointsOf } from '../../geometry/model.ts'
import { WGS84 } from '../../geometry/reference-system.ts'
import type { EncodeOptions, Writer } from '../format.ts'
import { propertyNames, propertyText, warnOfTextValues } from '../property-text.ts'
import { warnOfGaps } from '../simple-features.ts'
import { formatNumber } from '../text/numbers.ts'
import { wrap, wrapList } from '../text/pieces.ts'
import { sridPrefix, wktWriterOf } from '../wkt-write.ts'
import { guardFormula } from './cells.ts'
import { hemisphereColumns, hemisphereIn } from './hemispheres.ts'
import { HEAD_ROWS, startsAsGeometry } from './layout.ts'
import { plainName } from './names.ts'

/** A property with such a name could be taken for a coordinate when the table is read. */
const CLASHING_NAME = /^(x|y|z|lat|latitude|lon|lng|long|longitude)$|polyline/
/** Empty cells are cheap, but a table of features that share no properties grows as their square. */
const MAX_CELLS = { least: 20_000_000, perValue: 10 }

export function tableWriter(delimiter: string, contentType: string): Writer {
  const cellsOf = (values: unknown[]): string =>
    values.map((value) => delimiter + Papa.unparse([[cellText(value)]], { delimiter })).join('')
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
      const { header, write } = geometryColumns(model, names, options, delimiter)
      const row = (feature: Feature): Iterable<string> => {
        const properties = new Map(Object.entries(feature.properties ?? {}))
        return wrap(
          '',
          write(feature),
          `${cellsOf([...(hasIds ? [feature.id] : []), ...names.map((name) => properties.get(name))])}\r\n`,
        )
      }
      return wrapList(`${header}${cellsOf([...(hasIds ? ['id'] : []), ...names])}\r\n`, model.features, row, '', '')
    },
  }
}

function checkCells({ features }: Model, cells: number): void {
  if (cells <= MAX_CELLS.least) return
  const values = features.reduce((sum, { properties }) => sum + Object.keys(properties ?? {}).length, 0)
  if (cells <= values * MAX_CELLS.perValue) return
  const message = `The features share so few properties that a table would have ${cells} cells, nearly all empty. Write GeoJSON instead.`
  throw new ZetlandError('too-large', message)
}

function cellText(value: unknown): string {
  return typeof value === 'number' ? String(value) : guardFormula(propertyText(value) ?? '')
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
  options: EncodeOptions,
  delimiter: string,
): { header: string; write(feature: Feature): Iterable<string> } {
  const { digits } = options
  const isForeign = (model.srid ?? WGS84) !== WGS84 || !!model.reprojection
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
  const prefix = isForeign ? sridPrefix(model, options) : ''
  const wktOf = wktWriterOf(model, digits)
  return {
    header: 'wkt',
    write: ({ geometry }) => (geometry ? wrap(`"${prefix}`, wktOf(geometry), '"') : ['NULL']),
  }
}
