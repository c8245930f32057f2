// A model's properties, taken as the columns of a table.
import { type Feature, type Model, propertyOf } from '../../geometry/model.ts'
import { propertyNames } from '../property-text.ts'
import { columnNamed } from './names.ts'

const ID = 'id'

export interface Column {
  /** As the features spell it. */
  name: string
  /** Whether it is the features' ids, for want of a property of that name. */
  isId: boolean
  valueOf(feature: Feature): unknown
}

/** The one that an `option` names. */
export function columnOf(model: Model, wanted: string, option: string, properties = propertyNames(model)): Column {
  const names = model.features.some(({ id }) => id !== undefined) ? [...properties, ID] : properties
  const column = columnNamed(names, wanted, option)
  const [name, isId] = [names[column], column === properties.length]
  return { name, isId, valueOf: (feature) => (isId ? feature.id : propertyOf(feature, name)) }
}

/** Features that may be changed without changing the caller's. */
export function withOwnFeatures(model: Model): Model {
  const features = model.features.map((each) =>
    each.properties ? { ...each, properties: { ...each.properties } } : { ...each },
  )
  return { ...model, features }
}
