import { type Model, POLYGON } from './model.ts'
import { signedArea } from './planar.ts'

/** The model with its shells running the given way, and its holes the other way. */
export function rewind(model: Model, winding: 'ccw' | 'cw'): Model {
  const { ringOffsets, partOffsets, partKinds } = model
  let result = model
  for (let part = 0; part < partKinds.length; part++) {
    for (let ring = partOffsets[part]; partKinds[part] === POLYGON && ring < partOffsets[part + 1]; ring++) {
      const [start, end] = [ringOffsets[ring], ringOffsets[ring + 1]]
      const area = signedArea(model.xy, [start, end])
      const wantsPositive = (winding === 'ccw') === (ring === partOffsets[part])
      if (area === 0 || area > 0 === wantsPositive) continue
      if (result === model) result = { ...model, xy: model.xy.slice(), z: model.z?.slice(), m: model.m?.slice() }
      reversePoints(result.xy.subarray(start * 2, end * 2))
      result.z?.subarray(start, end).reverse()
      result.m?.subarray(start, end).reverse()
    }
  }
  return result
}

/** Reverses flat x, y pairs in place. */
export function reversePoints<T extends Float64Array | Int32Array>(xy: T): T {
  xy.reverse()
  for (let at = 0; at < xy.length; at += 2) {
    const y = xy[at]
    xy[at] = xy[at + 1]
    xy[at + 1] = y
  }
  return xy
}
