import { boundsOf } from '../../geometry/planar.ts'

const MAX_CELLS_A_SIDE = 512

/**
 * At most `limit` of the places that leave no region empty: the largest in each cell of the finest grid that allows.
 * `xy` is in pixels.
 */
export function spreadOut(xy: Float32Array, limit: number, sizes?: Float32Array): number[] {
  const count = xy.length / 2
  if (count <= limit) return Array.from({ length: count }, (_, item) => item)
  const [west, south, east, north] = boundsOf(xy)
  const extent = Math.max(east - west, north - south) * 1.0001 || 1
  let kept: number[] | undefined
  for (
    let cells = Math.min(MAX_CELLS_A_SIDE, Math.ceil(Math.sqrt(limit) * 4));
    !kept || kept.length > limit;
    cells = Math.floor(cells / 1.5)
  ) {
    const survivors: number[] = []
    // A cell holds one more than its survivor's place in the list.
    const grid = new Int32Array(cells * cells)
    for (let index = 0; index < (kept ? kept.length : count); index++) {
      const item: number = kept ? kept[index] : index
      const cell =
        Math.floor(((xy[item * 2] - west) / extent) * cells) * cells +
        Math.floor(((xy[item * 2 + 1] - south) / extent) * cells)
      if (grid[cell] === 0) grid[cell] = survivors.push(item)
      else if (sizes && sizes[item] > sizes[survivors[grid[cell] - 1]]) survivors[grid[cell] - 1] = item
    }
    kept = survivors
  }
  return kept
}
