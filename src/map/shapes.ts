import { IntList } from '../geometry/int-list.ts'
import { POINT, type Shapes } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import type { Style } from './styles.ts'

/** Geometry ready to draw: longitudes continuous, latitudes within the map. */
export interface StyledShapes extends Shapes {
  bounds: Bounds
  /** Each part's index into `styles`. */
  partStyles: Uint32Array
  styles: Style[]
  /** Each part's feature, for Zetland's own labels. */
  partFeatures?: Uint32Array
}

/** The parts that are points, empty ones aside. */
export function markerParts({ partKinds, partOffsets }: StyledShapes): Int32Array {
  const parts = new IntList()
  for (let part = 0; part < partKinds.length; part++) {
    if (partKinds[part] === POINT && partOffsets[part] < partOffsets[part + 1]) parts.push(part)
  }
  return parts.view()
}
