// The options `join` and `joinOn`: the columns of a table with no geometry become properties of the features they match.
import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import { type Feature, type Model, propertyOf, type Warn } from '../../geometry/model.ts'
import { Limits } from '../../limits.ts'
import { counted, quote, quoteSome } from '../../wording.ts'
import type { ReaderOptions } from '../format.ts'
import { packed, setMember } from '../json/cursor.ts'
import { Attributes } from './attributes.ts'
import { unguardFormula } from './cells.ts'
import type { DecimalMark } from './decimals.ts'
import { openKeyedTable } from './keyed-table.ts'
import { foldText } from './names.ts'
import { columnOf } from './properties.ts'

const MAX_KEY_LENGTH = 1000
const VALUE_BYTES = 24
const MAX_NAMED = 5

/** Counts things, and keeps the first few to name them. */
class Misses {
  count = 0
  readonly #first: unknown[] = []

  add(name: unknown): void {
    if (this.count++ < MAX_NAMED) this.#first.push(name)
  }

  toString(): string {
    return quoteSome(this.#first) + (this.count > MAX_NAMED ? ` and ${this.count - MAX_NAMED} more` : '')
  }
}

/** Changes the model's features. Gives the names of the properties that it adds, and their table's decimal mark. */
export function joinTable(model: Model, options: ReaderOptions, warn: Warn): { names: Set<string>; mark: DecimalMark } {
  const { join, joinOn } = options
  const [property, ...rest] = String(joinOn).split(',')
  if (join === undefined) throw new ZetlandError('bad-option', 'joinOn needs a table to join. Pass it as join=.')
  if (joinOn === undefined) {
    const message = 'joinOn is missing; expected the property and the column to match, such as name,district.'
    throw new ZetlandError('bad-option', message)
  }
  if (model.features.length === 0) return { names: new Set(), mark: '.' }
  const keys = columnOf(model, property, 'joinOn')
  const featuresOfKey = new Map<string, Feature[]>()
  for (const feature of model.features) {
    const key = keyOf(keys.valueOf(feature))
    if (key && !featuresOfKey.get(key)?.push(feature)) featuresOfKey.set(key, [feature])
  }

  const limits = new Limits(options)
  const { header, keyColumn, rows, mark, scratch } = openKeyedTable(
    join,
    rest.join() || property,
    limits,
    options,
    warn,
  )
  const others = [...header.keys()].filter((column) => column !== keyColumn)
  const attributes = new Attributes(header, others, limits, [keys.name])
  const [unmatchedRows, repeatedRows, badRows, unmatchedFeatures] = [0, 1, 2, 3].map(() => new Misses())
  const [matched, replaced] = [new Set<string>(), new Set<string>()]
  let values = model.features.reduce((sum, { properties }) => sum + Object.keys(properties ?? {}).length, 0)
  const own = model.xy.byteLength + values * VALUE_BYTES
  for (const row of rows) {
    const name = unguardFormula(row.cells[keyColumn] ?? '')
    const key = keyOf(name)
    const features = featuresOfKey.get(key)
    if (row.cells.findLastIndex(Boolean) >= header.length) badRows.add(name)
    else if (!features) unmatchedRows.add(name)
    else if (matched.has(key)) repeatedRows.add(name)
    else {
      matched.add(key)
      const added = Object.entries(attributes.featureOf(row, null, key).properties ?? {})
      limits.checkHeld(attributes.bytes + own)
      for (const feature of features) {
        feature.properties ??= {}
        for (const [column, value] of added) {
          const old = propertyOf(feature, column)
          if (old === undefined) limits.checkPropertyValues(++values)
          // A number may be this very cell, from an earlier join with `numeric`.
          else if (old !== null && old !== value && !(options.numeric && typeof old === 'number')) replaced.add(column)
          setMember(feature.properties, column, value)
        }
        feature.properties = packed(feature.properties, Object.keys(feature.properties).length)
      }
    }
  }
  discard(scratch)
  for (const [index, feature] of model.features.entries()) {
    if (!matched.has(keyOf(keys.valueOf(feature)))) unmatchedFeatures.add(keys.valueOf(feature) ?? index)
  }

  const report = (misses: Misses, noun: string, what: string): void => {
    if (misses.count > 0) warn(`${counted(misses.count, noun)} ${what}: ${misses}.`)
  }
  report(unmatchedRows, 'row', `of the joined table matched no feature's ${quote(keys.name)}`)
  report(unmatchedFeatures, 'feature', 'matched no row of the joined table')
  report(repeatedRows, 'row', 'of the joined table repeated an earlier one, which was used instead')
  report(badRows, 'row', 'of the joined table had more cells than its header, and went unused')
  if (replaced.size > 0) warn(`The joined table replaced values of ${quoteSome(replaced)}.`)
  return { names: new Set(attributes.names.values()), mark }
}

/** Empty for a value that matches nothing. */
function keyOf(value: unknown): string {
  const text = typeof value === 'object' ? '' : String(value ?? '')
  return text.length > MAX_KEY_LENGTH ? '' : foldText(text)
}
