// The option `numeric`: a table holds only text, and a map styled by value needs numbers.
import type { Feature, Model, Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import { setMember } from '../json/cursor.ts'
import { propertyNames } from '../property-text.ts'
import { NO_VALUE } from './cells.ts'
import { type DecimalMark, numberIn } from './decimals.ts'
import { findName } from './names.ts'
import { columnOf } from './properties.ts'

/** A postcode, or a telephone number. */
const CODE = /^\s*([+-]?0\d|\+\d{7,}\s*$)/

interface Counts {
  numbers: number
  /** Numbers only if their thousands are grouped, which `1,234` alone does not show and `1,234.5` does. */
  grouped: number
  showsGrouping?: boolean
  others: number
  example?: unknown
  isCode?: boolean
}

/** Changes the model's features. `markOf` gives the decimal mark of the file that a property came from. */
export function readNumbers(model: Model, numeric: string, markOf: (name: string) => DecimalMark, warn: Warn): void {
  if (model.features.length === 0) return
  const names = propertyNames(model)
  const wanted = findName(names, numeric) >= 0 && numeric !== 'auto' ? [numeric] : numeric.split(',')
  const isAuto = (name: string): boolean => /^\s*auto\s*$/i.test(name)
  const named = wanted.flatMap((name) => (isAuto(name) ? [] : columnOf(model, name, 'numeric', names)))
  const chosen = new Set(named.flatMap(({ name, isId }) => (isId ? [] : name)))
  for (const name of wanted.some(isAuto) ? numberColumns(model.features, chosen, markOf, warn) : []) chosen.add(name)

  const reported = new Set<string>()
  const converted = (value: unknown, name: string): unknown => {
    if (typeof value !== 'string') return value
    const number = NO_VALUE.test(value.trim()) ? null : numberIn(value, markOf(name), true)
    if (number !== undefined) return number
    if (!reported.has(name)) warn(`Kept as text what is no number in ${quote(name)}, such as ${quote(value)}.`)
    reported.add(name)
    return value
  }
  const hasIds = named.some(({ isId }) => isId)
  for (const feature of model.features) {
    const properties = feature.properties ?? {}
    for (const name of Object.keys(properties)) {
      if (chosen.has(name)) setMember(properties, name, converted(properties[name], name))
    }
    if (hasIds && feature.id !== undefined) feature.id = (converted(feature.id, 'id') ?? feature.id) as string | number
  }
}

/** Those whose values are all numbers, none of which would lose a leading zero or a digit. */
function numberColumns(
  features: Feature[],
  named: Set<string>,
  markOf: (name: string) => DecimalMark,
  warn: Warn,
): string[] {
  const columns = new Map<string, Counts>()
  for (const { properties } of features) {
    for (const [name, value] of Object.entries(properties ?? {})) {
      if (value === null || value === undefined || value === '' || named.has(name)) continue
      const counts = columns.get(name) ?? { numbers: 0, grouped: 0, others: 0 }
      columns.set(name, counts)
      const isText = typeof value === 'string'
      counts.isCode ||= isText && CODE.test(value)
      if (isText ? numberIn(value, markOf(name)) !== undefined : typeof value === 'number') counts.numbers++
      else if (isText && numberIn(value, markOf(name), true) !== undefined) {
        counts.grouped++
        counts.showsGrouping ||= value.includes(markOf(name))
        counts.example ??= value
      } else if (counts.others++ === 0) counts.example = value
    }
  }
  return [...columns].flatMap(([name, { numbers, grouped, showsGrouping, others, example, isCode }]) => {
    if (isCode) return []
    if (others === 0 && (grouped === 0 || showsGrouping)) return name
    if (numbers + grouped >= others)
      warn(`Kept ${quote(name)} as text, as it has ${quote(example)}. To read its numbers, name it in numeric.`)
    return []
  })
}
