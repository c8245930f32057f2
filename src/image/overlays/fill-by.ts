// `fillBy`: a colour for each feature, from one of its properties, and the legend that explains them.
import { ZetlandError } from '../../errors.ts'
import { type Feature, type Model, POLYGON, propertyOf, type Warn } from '../../geometry/model.ts'
import type { Colour } from '../../map/colour.ts'
import { expectProperty, numbersOf } from '../../map/features.ts'
import { counted, quote } from '../../wording.ts'
import { type Breaks, classesOf } from './classes.ts'
import { categoryColours, classColours, lengthOf, NO_VALUE, OTHER } from './palettes.ts'

const DEFAULT_CLASSES = 5
export const MAX_CLASSES = 12
/** Of those with a value. The rest are then taken for notes, such as "withheld". */
const NUMERIC_SHARE = 0.9
/** How tables say that a number is missing. */
const BLANK = /^\s*(n\/?a|#n\/a|nan|null|[-\u2013\u2014.?]*)\s*$/i

export interface FillBy {
  property: string
  classes?: number
  breaks?: Breaks
  palette?: string
}

export interface Key {
  colour: Colour
  name: string
}

export interface Colouring {
  keys: Key[]
  /** For each feature, an index into `keys`. */
  keyIndexes: Uint16Array
}

/** The keys that there are, and the one for each feature. It is undefined for a feature with no value. */
type Sorting = { keys: Key[]; indexOf(feature: number): number | undefined }

export function colouringOf(model: Model, fillBy: FillBy, warn: Warn): Colouring {
  const { features, partKinds } = model
  const { property, classes, breaks } = fillBy
  expectProperty(features, 'fillBy', property)
  const valueFor = (feature: Feature): unknown => {
    const value = feature.geometry ? propertyOf(feature, property) : undefined
    return typeof value === 'object' || value === '' || Number.isNaN(value) ? undefined : value
  }
  const values = features.map(valueFor)
  const read = numbersOf(values, model)
  const numbers = read.filter((number) => !Number.isNaN(number)).sort()
  const words = values.filter(
    (value, at) => value !== undefined && Number.isNaN(read[at]) && !BLANK.test(String(value)),
  )
  const wantsNumbers = classes !== undefined || breaks !== undefined
  if (breaks && numbers.length === 0)
    throw new ZetlandError('bad-option', `breaks needs numbers, but ${quote(property)} has none.`)
  const isNumeric =
    numbers.length > 0 && (wantsNumbers || numbers.length >= NUMERIC_SHARE * (numbers.length + words.length))
  if (isNumeric && words.length > 0)
    warn(
      `Drew ${counted(words.length, 'feature')} grey, as ${quote(property)} is not a number there, but such as ${quote(words[0])}.`,
    )
  const { keys, indexOf } = isNumeric
    ? byClass(numbers, read, fillBy, !partKinds.includes(POLYGON))
    : byCategory(values, fillBy, warn)

  const keyIndexes = new Uint16Array(features.length).map((_, at) => indexOf(at) ?? keys.length)
  const hasGaps = features.some(({ geometry }, at) => geometry && keyIndexes[at] === keys.length)
  return { keys: hasGaps ? [...keys, { colour: NO_VALUE, name: 'No data' }] : keys, keyIndexes }
}

function byClass(
  sorted: Float64Array,
  numbers: Float64Array,
  { classes, breaks: method = 'quantile', palette }: FillBy,
  areThin: boolean,
): Sorting {
  const listed = lengthOf(palette) ?? 0
  // Two colours are the ends of a ramp.
  const count = classes ?? (listed > 2 ? Math.min(listed, MAX_CLASSES) : DEFAULT_CLASSES)
  const { breaks, names } = classesOf(sorted, count, method)
  const colours = classColours(palette, names.length, areThin)
  return {
    keys: names.map((name, at) => ({ name, colour: colours[at] })),
    indexOf(feature) {
      let at = 0
      while (numbers[feature] >= breaks[at]) at++
      return Number.isNaN(numbers[feature]) ? undefined : at
    },
  }
}

/** In alphabetical order. If there are too few colours, the rarest values share one. */
function byCategory(values: unknown[], { property, classes, palette }: FillBy, warn: Warn): Sorting {
  const counts = new Map<string, number>()
  for (const value of values) if (value !== undefined) counts.set(String(value), (counts.get(String(value)) ?? 0) + 1)
  const most = classes ?? MAX_CLASSES
  const colours = categoryColours(palette, counts.size > most ? most - 1 : counts.size)
  const hasOthers = counts.size > colours.length
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, colours.length)
  const named = commonest.map(([name]) => name).sort(new Intl.Collator('en', { numeric: true }).compare)
  if (hasOthers)
    warn(
      `Gave one colour to the rarest ${counts.size - named.length} of the ${counts.size} values of ${quote(property)}.`,
    )
  return {
    keys: [
      ...named.map((name, at) => ({ name, colour: colours[at] })),
      ...(hasOthers ? [{ name: 'Other', colour: OTHER }] : []),
    ],
    indexOf(feature) {
      const value = values[feature]
      const at = named.indexOf(String(value))
      return value === undefined ? undefined : at < 0 ? named.length : at
    },
  }
}
