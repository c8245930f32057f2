// The caller's lines and polygons.
import { LINE, POINT } from '../../geometry/model.ts'
import { type Canvas, type Ink, type Pen, rgbaOf } from '../../kernel/canvas.ts'
import type { Scene } from '../scene.ts'

/** Points wait in memory until they are painted. Past this many, the copies of the world are painted one by one. */
const MAX_WAITING_POINTS = 1_000_000

export function drawGeometry(canvas: Canvas, { shapes, view, shifts }: Scene): void {
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, styles } = shapes
  const inks = styles.map(({ fill, stroke, width }): { line: Ink; area: Ink } => {
    const line = { stroke: stroke ? rgbaOf(stroke) : 0, strokeWidth: width * view.scale }
    return { line, area: { ...line, fill: fill ? rgbaOf(fill) : 0 } }
  })
  const trace = (pen: Pen, shift: number): void => {
    const transform = view.transform(shift)
    for (let part = 0; part < partKinds.length; part++) {
      if (partKinds[part] === POINT) continue
      pen.shape(inks[partStyles[part]][partKinds[part] === LINE ? 'line' : 'area'], transform)
      for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++)
        pen.path(xy, ringOffsets[ring], ringOffsets[ring + 1])
    }
  }
  const batches = (xy.length / 2) * shifts.length > MAX_WAITING_POINTS ? shifts.map((shift) => [shift]) : [shifts]
  for (const batch of batches) {
    canvas.draw((pen) => {
      for (const shift of batch) trace(pen, shift)
    })
  }
}
