import { type Feature, type Model, pointsOf } from './model.ts'
import { renumberParts } from './select.ts'

type Contents = Pick<Model, 'xy' | 'z' | 'm' | 'ringOffsets' | 'partOffsets' | 'partKinds' | 'features'>

/** Copies features, each from its model, into new arrays in the order given. */
export function gatherFeatures(sources: [Model, Feature][]): Contents {
  let [parts, rings, points] = [0, 0, 0]
  for (const [model, { geometry }] of sources) {
    if (!geometry) continue
    const [start, end] = pointsOf(model, geometry.firstPart, geometry.endPart)
    parts += geometry.endPart - geometry.firstPart
    rings += model.partOffsets[geometry.endPart] - model.partOffsets[geometry.firstPart]
    points += end - start
  }
  const [z, m] = (['z', 'm'] as const).map((name) =>
    sources.some(([model]) => model[name]) ? new Float64Array(points).fill(Number.NaN) : undefined,
  )
  const xy = new Float64Array(points * 2)
  const [ringOffsets, partOffsets] = [new Uint32Array(rings + 1), new Uint32Array(parts + 1)]
  const partKinds = new Uint8Array(parts)

  let [part, ring] = [0, 0]
  const features = sources.map(([model, feature]): Feature => {
    if (!feature.geometry) return feature
    const { firstPart, endPart } = feature.geometry
    const [start, end] = pointsOf(model, firstPart, endPart)
    const [point, shift] = [ringOffsets[ring], part - firstPart]
    xy.set(model.xy.subarray(start * 2, end * 2), point * 2)
    if (model.z) z?.set(model.z.subarray(start, end), point)
    if (model.m) m?.set(model.m.subarray(start, end), point)
    for (let from = firstPart; from < endPart; from++) {
      for (let at = model.partOffsets[from]; at < model.partOffsets[from + 1]; at++)
        ringOffsets[++ring] = model.ringOffsets[at + 1] - start + point
      partKinds[part] = model.partKinds[from]
      partOffsets[++part] = ring
    }
    return { ...feature, geometry: renumberParts(feature.geometry, (each) => each + shift) }
  })
  return { xy, z, m, ringOffsets, partOffsets, partKinds, features }
}
