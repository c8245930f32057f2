// The lists in `coordinateProperties`, such as times and heart rates, have a value for each point.
import {
  type Feature,
  type Model,
  type Properties,
  pointsOf,
  ringsOf,
  type Span,
  type Warn,
} from '../geometry/model.ts'
import { isObject, setMember } from './json/cursor.ts'
import { TIMES_PROPERTY, warnOfUnmatched } from './point-times.ts'

export type Restore = (changed: Model) => Model

interface PointList {
  key: string
  values: unknown[]
  /** The point that has the first value. */
  start: number
  /** Whether it was given as a list for each line or ring. */
  isNested: boolean
}

/**
 * For a step that drops or reorders points, but not features. Gives the model with each point's index as its `m`, and a
 * way to give the step's result its own `m` again, and lists that fit. An index serves any number of lists, and leaves
 * their values as they were spelt.
 */
export function followPoints(source: Model, warn: Warn): [numbered: Model, restore: Restore] {
  if (!source.features.some(holderOf)) return [source, (changed) => changed]
  const lists = source.features.map((feature) => listsOf(source, feature, warn))
  const measures = source.m
  const restore: Restore = (changed) => ({
    ...changed,
    m: measures && changed.m?.map((point) => measures[point]),
    features: changed.features.map((feature, at) => withLists(changed, feature, lists[at])),
  })
  const m = new Float64Array(source.xy.length / 2)
  for (let point = 0; point < m.length; point++) m[point] = point
  return [{ ...source, m }, restore]
}

function holderOf({ properties }: Feature): Properties | undefined {
  const holder = properties?.[TIMES_PROPERTY]
  return isObject(holder) ? holder : undefined
}

function listsOf(model: Model, feature: Feature, warn: Warn): PointList[] {
  if (!feature.geometry) return []
  const [start, end] = pointsOf(model, feature.geometry.firstPart, feature.geometry.endPart)
  return Object.entries(holderOf(feature) ?? {}).flatMap(([key, list]) => {
    if (!Array.isArray(list)) return []
    const isNested = list.length !== end - start
    const values = isNested ? list.flat() : list
    if (values.length === end - start) return { key, values, start, isNested }
    warnOfUnmatched(key, warn)
    return []
  })
}

function withLists(model: Model, feature: Feature, lists: PointList[]): Feature {
  if (!feature.geometry || lists.length === 0) return feature
  const { firstPart, endPart } = feature.geometry
  const holder = { ...holderOf(feature) }
  for (const { key, values, start, isNested } of lists) {
    const pick = (span: Span): unknown[] => Array.from(model.m?.subarray(...span) ?? [], (at) => values[at - start])
    const list = isNested ? ringsOf(model, firstPart, endPart).map(pick) : pick(pointsOf(model, firstPart, endPart))
    setMember(holder, key, list)
  }
  return { ...feature, properties: { ...feature.properties, [TIMES_PROPERTY]: holder } }
}
