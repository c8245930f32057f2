import { discard } from '../buffers.ts'
import { IntList } from '../geometry/int-list.ts'
import { type Feature, isMulti, leavesOf, type Model } from '../geometry/model.ts'
import { renumberParts } from '../geometry/select.ts'
import type { Simplified } from './finish.ts'
import type { Source } from './source.ts'

/**
 * The model with only the points that were kept, each with its own digits, longitude, height and measure. Rings that
 * never were paths, such as markers, stay as they are. It uses up `simplified`, and the model too if it `isSpare`.
 */
export function subsetOf(model: Model, source: Source, simplified: Simplified, isSpare: boolean): Model {
  const { partKinds } = model
  const { paths, ringPaths } = simplified
  const [inputs, ringOffsets, partOffsets, keptKinds] = [
    new IntList(simplified.points.length),
    new IntList(),
    new IntList(),
    new IntList(),
  ]
  const moves = new Map<number, number[]>()
  const partsBefore = new Int32Array(partKinds.length + 1)
  // A part that is a whole geometry stays, empty, when its rings go.
  const mustStay = new Uint8Array(partKinds.length)
  for (const { geometry } of model.features)
    for (const leaf of leavesOf(geometry)) if (!isMulti(leaf.type)) mustStay[leaf.firstPart] = 1
  ringOffsets.push(0)
  partOffsets.push(0)
  for (let part = 0, path = 0, next = 0; part < partKinds.length; part++) {
    const [firstRing, endRing] = [model.partOffsets[part], model.partOffsets[part + 1]]
    let stays = true
    for (let ring = firstRing; ring < endRing; ring++) {
      const isPath = path < paths.count && paths.ringOf(path) === ring
      const isKept = isPath && ringPaths[next] === path
      path += Number(isPath)
      if (ring === firstRing) stays = isKept || !isPath
      if (isKept) addKept(model, source, simplified, next++, inputs, moves)
      else if (stays && !isPath)
        for (let point = model.ringOffsets[ring]; point < model.ringOffsets[ring + 1]; point++) inputs.push(point)
      else continue
      ringOffsets.push(inputs.length)
    }
    if (stays || mustStay[part]) {
      partOffsets.push(ringOffsets.length - 1)
      keptKinds.push(partKinds[part])
    }
    partsBefore[part + 1] = keptKinds.length
  }

  discard(simplified.points)
  const pick = (values: Float64Array, width: number): Float64Array => {
    const picked = isSpare ? values.subarray(0, inputs.length * width) : new Float64Array(inputs.length * width)
    for (let point = 0; point < inputs.length; point++) {
      for (let axis = 0; axis < width; axis++)
        picked[point * width + axis] = values[inputs.values[point] * width + axis]
    }
    return picked
  }
  const xy = pick(model.xy, 2)
  for (const [point, place] of moves) xy.set(place, point * 2)
  const [z, m] = [model.z, model.m].map((values) => values && pick(values, 1))
  discard(inputs.values)
  const renumbered = (feature: Feature): Feature => ({
    ...feature,
    geometry: feature.geometry && renumberParts(feature.geometry, (part) => partsBefore[part]),
  })
  return {
    ...model,
    ...{ xy, z, m },
    ringOffsets: new Uint32Array(ringOffsets.view()),
    partOffsets: new Uint32Array(partOffsets.view()),
    partKinds: new Uint8Array(keptKinds.view()),
    features: keptKinds.length === partKinds.length ? model.features : model.features.map(renumbered),
  }
}

function addKept(
  model: Model,
  source: Source,
  simplified: Simplified,
  kept: number,
  inputs: IntList,
  moves: Map<number, number[]>,
): void {
  const { xy } = model
  const { points } = simplified
  const ring = simplified.paths.ringOf(simplified.ringPaths[kept])
  const [first, last] = [simplified.ringOffsets[kept], simplified.ringOffsets[kept + 1] - 1]
  for (let vertex = first, before = -1; vertex <= last; vertex++) {
    const point = points[vertex]
    const input = vertex === last ? model.ringOffsets[ring + 1] - 1 : source.inputOf(point)
    // A segment of the source's own gets back the points that were too close for the kernel to tell apart.
    const isOwn = source.plane.isVerbatim && vertex > first && point === before + 1
    for (let between = inputs.values[inputs.length - 1] + 1; isOwn && between < input; between++) {
      const differsFrom = (other: number): boolean =>
        xy[between * 2] !== xy[other * 2] || xy[between * 2 + 1] !== xy[other * 2 + 1]
      if (differsFrom(between - 1) && differsFrom(input)) inputs.push(between)
    }
    const moved = simplified.moves.get(vertex)
    if (moved) moves.set(inputs.length, [moved[0] + Math.round((xy[input * 2] - moved[0]) / 360) * 360, moved[1]])
    inputs.push(input)
    before = point
  }
}
