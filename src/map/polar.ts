import { MAX_MERCATOR_LATITUDE } from '../geometry/mercator.ts'
import { LINE, POLYGON, ringsOf } from '../geometry/model.ts'
import { closeCap } from '../geometry/polar.ts'
import type { StyledShapes } from './shapes.ts'
import { ShapesBuilder } from './shapes-builder.ts'

/** Each polygon that goes round a pole becomes a fill and the lines that stroke it, so that no seam is stroked. */
export function withCapsClosed(shapes: StyledShapes, polarRings: Set<number>, centre: number): StyledShapes {
  const { xy, partKinds, partStyles } = shapes
  const styles = [...shapes.styles]
  const builder = new ShapesBuilder(xy.length)
  for (let part = 0; part < partKinds.length; part++) {
    const addPart = (rings: ArrayLike<number>[], kind: number, style: number): void => {
      for (const ring of rings) builder.addRing(ring)
      builder.endPart(kind, style, shapes.partFeatures?.[part])
    }
    const cap = closeCap(shapes, part, polarRings, centre, MAX_MERCATOR_LATITUDE)
    if (!cap) {
      const rings = ringsOf(shapes, part).map(([start, end]) => xy.subarray(start * 2, end * 2))
      addPart(rings, partKinds[part], partStyles[part])
      continue
    }
    const style = styles[partStyles[part]]
    // One with neither stroke nor fill is kept, to be reported as invisible.
    if (style.fill || !style.stroke)
      addPart(cap.rings, POLYGON, styles.push({ ...style, stroke: undefined, isUnderlay: !!style.stroke }) - 1)
    for (const line of style.stroke ? cap.outlines : []) addPart([line], LINE, partStyles[part])
  }
  return builder.finish(styles)
}
