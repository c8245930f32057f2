import { ZetlandError } from '../errors.ts'
import { decimalMarkOf, numberIn } from '../formats/table/decimals.ts'
import { parseDecimal } from '../formats/text/numbers.ts'
import { type Feature, type Model, type Properties, propertyOf } from '../geometry/model.ts'
import { quote, quoteSome } from '../wording.ts'
import type { MarkerLook } from './renderer.ts'

/** Each is painted whole before the next. Overlays follow these, in the order given. */
export const LAYERS = { input: 0, highlight: 1, firstOverlay: 2 }

/** Simplestyle that an option gives a feature: `under` the feature's own properties, and `over` them. */
export interface Theme {
  under?: Properties
  over?: Properties
  shape?: MarkerLook['shape']
  /** In place of `strokeWidth`. */
  width?: number
}

/** A feature, with what the options have made of it. */
export interface MapFeature extends Feature {
  layer?: number
  /** Made from another feature, as a circle or a line's end is. */
  isDerived?: boolean
  /** For its points, its lines and its polygons. */
  themes?: readonly Theme[]
}

export interface MapModel extends Model {
  features: MapFeature[]
  /** The `themes` of its first features, kept apart so that none of them need be copied. */
  themes?: (readonly Theme[])[]
}

/** Refuses an option that names a property which none of the features has. */
export function expectProperty(features: Feature[], option: string, name: string): void {
  if (features.some((feature) => propertyOf(feature, name) !== undefined)) return
  const known = new Set(features.slice(0, 100).flatMap(({ properties }) => Object.keys(properties ?? {}).slice(0, 100)))
  const others = known.size > 0 ? `They have ${quoteSome(known, 10)}.` : 'They have none.'
  throw new ZetlandError('bad-option', `${option} is ${quote(name)}, but no feature has that property. ${others}`)
}

/** One property's values as numbers, or NaN. A spreadsheet's figures may have decimal commas, or grouped thousands. */
export function numbersOf(values: unknown[], { decimalMark }: Pick<Model, 'decimalMark'>): Float64Array {
  const mark = decimalMark ?? decimalMarkOf('\t', [values.filter((value) => typeof value === 'string')])
  return new Float64Array(values.length).map((_, at) => {
    const value = values[at]
    const number = typeof value === 'string' ? (numberIn(value, mark, true) ?? parseDecimal(value.trim())) : value
    return Number.isFinite(number) ? (number as number) : Number.NaN
  })
}
