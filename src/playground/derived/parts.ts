// Joins models, and changes one part of a model, leaving every other number and property as it is.
import { type Feature, type Geometry, gatherFeatures, type Model, renumberParts } from '../../library.ts'

/** Height and measure are NaN where there is none. */
export type Vertex = [x: number, y: number, z: number, m: number]

const TYPES = ['Point', 'LineString', 'Polygon'] as const

export function vertexOf({ xy, z, m }: Model, point: number): Vertex {
  return [xy[point * 2], xy[point * 2 + 1], z?.[point] ?? Number.NaN, m?.[point] ?? Number.NaN]
}

/** One shape with no properties. `kind` is its dimension. */
export function modelOfShape(kind: number, rings: Vertex[][]): Model {
  const vertices = rings.flat()
  const [z, m] = [2, 3].map((axis) => Float64Array.from(vertices, (vertex) => vertex[axis]))
  let end = 0
  return {
    xy: Float64Array.from(vertices.flatMap((vertex) => vertex.slice(0, 2))),
    z: z.every(Number.isNaN) ? undefined : z,
    m: m.every(Number.isNaN) ? undefined : m,
    ringOffsets: Uint32Array.from([[], ...rings], ({ length }) => (end += length)),
    partOffsets: Uint32Array.of(0, rings.length),
    partKinds: Uint8Array.of(kind),
    features: [{ geometry: { type: TYPES[kind], firstPart: 0, endPart: 1, hasZ: false, hasM: false } }],
    container: 'geometry',
    warnings: [],
  }
}

/** They must all be in the same coordinate system. */
export function joined(models: Model[]): Model {
  if (models.length === 1) return models[0]
  return {
    ...gatherFeatures(models.flatMap(featuresOf)),
    container: 'collection',
    foreignMembers: models.find((model) => model.foreignMembers)?.foreignMembers,
    warnings: [...new Set(models.flatMap(({ warnings }) => warnings))],
  }
}

export function withPart(model: Model, part: number, rings: Vertex[][]): Model {
  const changed = featuresOf(modelOfShape(model.partKinds[part], rings))
  return { ...model, ...spliced(model, part, changed), features: model.features }
}

/** A feature goes with its last part. */
export function withoutPart(model: Model, part: number): Model {
  const isOnly = (geometry: Geometry | null): boolean => geometry?.firstPart === part && geometry.endPart === part + 1
  const pruned = (geometry: Geometry): Geometry =>
    geometry.geometries
      ? { ...geometry, geometries: geometry.geometries.filter((each) => !isOnly(each)).map(pruned) }
      : geometry
  const features = model.features
    .filter(({ geometry }) => !isOnly(geometry))
    .map((each) => ({
      ...each,
      geometry: each.geometry && renumberParts(pruned(each.geometry), (index) => index - Number(index > part)),
    }))
  return { ...model, ...spliced(model, part, []), features }
}

function featuresOf(model: Model): [Model, Feature][] {
  return model.features.map((feature) => [model, feature])
}

/** The model's arrays, with others in place of one part. Only the arrays of what it gives are of use. */
function spliced(model: Model, part: number, others: [Model, Feature][]): ReturnType<typeof gatherFeatures> {
  const run = (firstPart: number, endPart: number): [Model, Feature] => [
    model,
    { geometry: { type: 'GeometryCollection', firstPart, endPart, hasZ: false, hasM: false } },
  ]
  return gatherFeatures([run(0, part), ...others, run(part + 1, model.partKinds.length)])
}
