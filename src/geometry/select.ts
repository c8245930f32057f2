import { ZetlandError } from '../errors.ts'
import { counted, quote, quoteSome } from '../wording.ts'
import { type Feature, type Geometry, type Model, pointsOf } from './model.ts'

const [NAME, TITLE] = [/^name$/i, /^title$/i]

export function selectFeature(model: Model, key: string | number): Model {
  const { index, warning } = findFeature(model, key)
  const chosen = isolate(model, index)
  if (warning) chosen.warnings.push(warning)
  return chosen
}

/** By index, else id, else name, else any property's text. `id:` or `name:` in front forces the choice. */
export function findFeature(
  model: Model,
  key: string | number,
  option = 'feature',
): { index: number; warning?: string } {
  const { features } = model
  const [, field, text] = /^(?:(id|name):)?(.*)$/s.exec(String(key)) as string[]
  const matching = (test: (feature: Feature) => boolean): number[] => {
    const indexes: number[] = []
    for (let index = 0; index < features.length; index++) if (test(features[index])) indexes.push(index)
    return indexes
  }
  const withId = field === 'name' ? [] : matching(({ id }) => id !== undefined && String(id) === text)

  if (!field && /^(0|[1-9]\d*)$/.test(text) && Number(text) < features.length) {
    const index = Number(text)
    if (withId.every((other) => other === index)) return { index }
    return {
      index,
      warning: `Took ${option}=${text} as an index. For the feature with that id, use ${option}=id:${text}.`,
    }
  }

  let found = withId
  if (found.length === 0 && field !== 'id') found = matching((feature) => nameOf(feature) === text)
  if (found.length === 0 && field !== 'id') found = matching((feature) => textOf(feature, TITLE) === text)
  if (found.length === 0 && !field) found = matching(({ properties }) => Object.values(properties ?? {}).includes(text))
  if (found.length === 0 && !field && String(Number(text)) === text)
    found = matching(({ properties }) => Object.values(properties ?? {}).includes(Number(text)))
  if (found.length === 1) return { index: found[0] }
  if (found.length > 1) {
    const message = `${quote(text)} matches the features at indexes ${quoteSome(found)}. Pass one index as ${option}.`
    throw new ZetlandError('ambiguous-input', message)
  }
  const known = quoteSome(features.map((feature, index) => nameOf(feature) ?? feature.id ?? index))
  const holding = `The input has ${counted(features.length, 'feature')}${known && `: ${known}`}.`
  throw new ZetlandError('feature-not-found', `No feature has the index, id or name ${quote(key)}. ${holding}`)
}

export function nameOf(feature: Feature): string | undefined {
  return textOf(feature, NAME) || textOf(feature, TITLE)
}

function textOf({ properties }: Feature, pattern: RegExp): string | undefined {
  const value = Object.entries(properties ?? {}).find(([key]) => pattern.test(key))?.[1]
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined
}

export function isolate(model: Model, index: number): Model {
  const feature = model.features[index]
  const { firstPart, endPart } = feature.geometry ?? { firstPart: 0, endPart: 0 }
  const [firstRing, endRing] = [model.partOffsets[firstPart], model.partOffsets[endPart]]
  const [start, end] = pointsOf(model, firstPart, endPart)
  return {
    xy: model.xy.subarray(start * 2, end * 2),
    z: model.z?.subarray(start, end),
    m: model.m?.subarray(start, end),
    ringOffsets: model.ringOffsets.subarray(firstRing, endRing + 1).map((offset) => offset - start),
    partOffsets: model.partOffsets.subarray(firstPart, endPart + 1).map((offset) => offset - firstRing),
    partKinds: model.partKinds.subarray(firstPart, endPart),
    features: [
      { ...feature, geometry: feature.geometry && renumberParts(feature.geometry, (part) => part - firstPart) },
    ],
    container: model.container === 'collection' ? 'feature' : model.container,
    srid: model.srid,
    reprojection: model.reprojection,
    ...(model.decimalMark && { decimalMark: model.decimalMark }),
    ...(model.maxPoints && { maxPoints: model.maxPoints }),
    warnings: [...model.warnings],
  }
}

/** A copy of the geometry for a model whose parts have moved. */
export function renumberParts(geometry: Geometry, moved: (part: number) => number): Geometry {
  const copy = { ...geometry, firstPart: moved(geometry.firstPart), endPart: moved(geometry.endPart) }
  if (geometry.geometries) copy.geometries = geometry.geometries.map((member) => renumberParts(member, moved))
  return copy
}
