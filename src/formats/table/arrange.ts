// `groupBy` and `orderBy`, where each row is a feature already: a table of shapes, or a file that is no table.
import { gatherFeatures } from '../../geometry/gather.ts'
import {
  collectionOf,
  type Feature,
  type Geometry,
  kindOf,
  type Model,
  propertyOf,
  typeOf,
  type Warn,
} from '../../geometry/model.ts'
import { Limits } from '../../limits.ts'
import { quoteSome } from '../../wording.ts'
import type { ReadOptions } from '../format.ts'
import { propertyText } from '../property-text.ts'
import { Labels, Order } from './order.ts'
import { columnOf } from './properties.ts'

export function arrangeFeatures(model: Model, options: ReadOptions, warn: Warn): Model {
  const { groupBy, orderBy } = options
  const { features } = model
  if (features.length === 0) return model
  const grouping = groupBy === undefined ? undefined : columnOf(model, groupBy, 'groupBy')
  const sorting = orderBy === undefined ? undefined : columnOf(model, orderBy, 'orderBy')
  const groups = new Labels()
  const order = new Order(model.decimalMark ?? '.', new Limits(options))
  for (const feature of features) {
    groups.add(propertyText(grouping?.valueOf(feature)) ?? '')
    order.add(sorting ? sorting.valueOf(feature) : 0)
  }
  const groupOf = groups.rows.values
  const byPlace = order.comparer(sorting?.name ?? '', warn)
  const indexes = [...features.keys()].sort((a, b) => groupOf[a] - groupOf[b] || byPlace(a, b))
  const sorted = { ...model, ...gatherFeatures(indexes.map((index) => [model, features[index]])) }
  if (!grouping) return sorted

  groups.warnOfStrays(grouping.name, warn)
  const members = Array.from(groups.indexOfName, (): Feature[] => [])
  for (const [at, index] of indexes.entries()) members[groupOf[index]].push(sorted.features[at])
  const varying = new Set<string>()
  const merged = Array.from(groups.indexOfName, ([id, group]): Feature => {
    const [first, ...others] = members[group]
    const isConstant = (name: string): boolean =>
      others.every((other) => propertyText(propertyOf(other, name)) === propertyText(propertyOf(first, name)))
    const properties = Object.fromEntries(Object.entries(first.properties ?? {}).filter(([name]) => isConstant(name)))
    for (const member of members[group]) {
      if (member.id !== undefined && !grouping.isId) varying.add('id')
      for (const name in member.properties) if (!Object.hasOwn(properties, name)) varying.add(name)
    }
    return { geometry: together(members[group].flatMap(({ geometry }) => geometry ?? [])), id, properties }
  })
  varying.delete(sorting?.name ?? '')
  if (varying.size > 0) warn(`Left out what differs between the rows of a feature: ${quoteSome(varying)}.`)
  return { ...sorted, features: merged, container: 'collection' }
}

/** Their parts follow one another. */
function together(geometries: Geometry[]): Geometry | null {
  const [first] = geometries
  if (geometries.length <= 1) return first ?? null
  const whole = collectionOf(geometries, first.firstPart, geometries[geometries.length - 1].endPart)
  const isAlike = ({ type, isBox, hasTimes }: Geometry): boolean =>
    type !== 'GeometryCollection' && kindOf(type) === kindOf(first.type) && !isBox && hasTimes === first.hasTimes
  if (!geometries.every(isAlike)) return whole
  const { geometries: _members, ...parts } = whole
  return { ...first, ...parts, type: typeOf(kindOf(first.type), true) }
}
