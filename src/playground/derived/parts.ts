// Joins models, and changes one part of a model, leaving every other number and property as it is.
import { type Geometry, type Model, renumberParts } from '../../library.ts'

/** Height and measure are NaN where there is none. */
export type Vertex = [x: number, y: number, z: number, m: number]

type Parts = Pick<Model, 'xy' | 'z' | 'm' | 'ringOffsets' | 'partOffsets' | 'partKinds'>

const TYPES = ['Point', 'LineString', 'Polygon'] as const

export function vertexOf({ xy, z, m }: Model, point: number): Vertex {
  return [xy[point * 2], xy[point * 2 + 1], z?.[point] ?? Number.NaN, m?.[point] ?? Number.NaN]
}

/** One shape with no properties. `kind` is its dimension. */
export function modelOfShape(kind: number, rings: Vertex[][]): Model {
  const geometry = { type: TYPES[kind], firstPart: 0, endPart: 1, hasZ: false, hasM: false }
  return { ...partOf(kind, rings), features: [{ geometry }], container: 'geometry', warnings: [] }
}

/** They must all be in the same coordinate system. */
export function joined(models: Model[]): Model {
  if (models.length === 1) return models[0]
  let before = 0
  const features = models.flatMap(({ features, partKinds }) => {
    const first = before
    before += partKinds.length
    return features.map((each) => ({
      ...each,
      geometry: each.geometry && renumberParts(each.geometry, (part) => part + first),
    }))
  })
  return {
    ...concatenated(models),
    features,
    container: 'collection',
    foreignMembers: models.find((model) => model.foreignMembers)?.foreignMembers,
    warnings: [...new Set(models.flatMap(({ warnings }) => warnings))],
  }
}

export function withPart(model: Model, part: number, rings: Vertex[][]): Model {
  const changed = partOf(model.partKinds[part], rings)
  return { ...model, ...concatenated([sliced(model, 0, part), changed, sliced(model, part + 1)]) }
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
  return { ...model, ...concatenated([sliced(model, 0, part), sliced(model, part + 1)]), features }
}

function partOf(kind: number, rings: Vertex[][]): Parts {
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
  }
}

function sliced(model: Parts, firstPart: number, endPart = model.partKinds.length): Parts {
  const [firstRing, endRing] = [model.partOffsets[firstPart], model.partOffsets[endPart]]
  const [start, end] = [model.ringOffsets[firstRing], model.ringOffsets[endRing]]
  return {
    xy: model.xy.subarray(start * 2, end * 2),
    z: model.z?.subarray(start, end),
    m: model.m?.subarray(start, end),
    ringOffsets: model.ringOffsets.subarray(firstRing, endRing + 1).map((offset) => offset - start),
    partOffsets: model.partOffsets.subarray(firstPart, endPart + 1).map((offset) => offset - firstRing),
    partKinds: model.partKinds.subarray(firstPart, endPart),
  }
}

function concatenated(list: Parts[]): Parts {
  const total = (countOf: (parts: Parts) => number): number => list.reduce((sum, each) => sum + countOf(each), 0)
  const [points, parts] = [total(({ xy }) => xy.length / 2), total(({ partKinds }) => partKinds.length)]
  const [z, m] = (['z', 'm'] as const).map((axis) =>
    list.some((each) => each[axis]) ? new Float64Array(points).fill(Number.NaN) : undefined,
  )
  const all = {
    xy: new Float64Array(points * 2),
    z,
    m,
    ringOffsets: new Uint32Array(total(({ ringOffsets }) => ringOffsets.length - 1) + 1),
    partOffsets: new Uint32Array(parts + 1),
    partKinds: new Uint8Array(parts),
  }
  let [point, ring, part] = [0, 0, 0]
  for (const each of list) {
    all.xy.set(each.xy, point * 2)
    z?.set(each.z ?? [], point)
    m?.set(each.m ?? [], point)
    all.ringOffsets.set(
      each.ringOffsets.map((offset) => offset + point),
      ring,
    )
    all.partOffsets.set(
      each.partOffsets.map((offset) => offset + ring),
      part,
    )
    all.partKinds.set(each.partKinds, part)
    point += each.xy.length / 2
    ring += each.ringOffsets.length - 1
    part += each.partKinds.length
  }
  return all
}
