import { type Model, POLYGON } from '../../geometry/model.ts'
import type { Source } from '../source.ts'

/**
 * Whether any of these rings is valid only by a gap too fine for the kernel to see, as overlay tools leave them. The
 * kernel takes that for a touch that the source already had, but it is rounding that will close it.
 */
export function hasHairline(source: Source, rings: Int32Array): boolean {
  const { arcs, shapes } = source
  const { xy, ringOffsets, partOffsets, partKinds, features } = shapes as Model
  const isDrawn = new Uint8Array(ringOffsets.length)
  for (const ring of rings) if (ring >= 0) isDrawn[ring] = 1
  const differ = (a: number, b: number): boolean => xy[a * 2] !== xy[b * 2] || xy[a * 2 + 1] !== xy[b * 2 + 1]
  const size = arcs.areShared ? arcs.count : 0
  // Who last passed each node, and where exactly; and the feature that last ran along each arc. All are counted from 1.
  const [nodeRings, nodeInputs, arcFeatures] = [size * 2, size * 2, size].map((length) => new Int32Array(length))
  for (let part = 0, feature = 0; part < partKinds.length; part++) {
    while (features?.[feature] && (features[feature].geometry?.endPart ?? 0) <= part) feature++
    const owner = features ? feature + 1 : part + 1
    for (let ring = partOffsets[part]; partKinds[part] === POLYGON && ring < partOffsets[part + 1]; ring++) {
      if (!isDrawn[ring]) continue
      let point = source.firstPointOf(ring)
      if (source.firstPointOf(ring + 1) - point < 4) {
        let corners = 0
        for (let input = ringOffsets[ring] + 1; input < ringOffsets[ring + 1]; input++)
          corners += Number(differ(input, input - 1))
        if (corners >= 3) return true
      }
      for (let at = arcs.refOffsets[ring]; size > 0 && at < arcs.refOffsets[ring + 1]; at++) {
        const [ref, input] = [arcs.refs[at], source.inputOf(point)]
        const node = arcs.nodes[ref]
        if ((nodeRings[node] === ring + 1 || arcFeatures[ref >> 1] === owner) && differ(nodeInputs[node], input))
          return true
        nodeRings[node] = ring + 1
        nodeInputs[node] = input
        arcFeatures[ref >> 1] = owner
        point += Math.abs(arcs.points[ref ^ 1] - arcs.points[ref])
      }
    }
  }
  return false
}
