const MAX_CELLS_A_SIDE = 512

export interface Scatter {
  count: number
  x(item: number): number
  y(item: number): number
  size(item: number): number
}

/** At most `limit` items that leave no region empty: the largest in each cell of the finest grid that allows. */
export function spreadOut({ count, x, y, size }: Scatter, limit: number): number[] {
  if (count <= limit) return Array.from({ length: count }, (_, item) => item)
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity]
  for (let item = 0; item < count; item++) {
    west = Math.min(west, x(item))
    east = Math.max(east, x(item))
    south = Math.min(south, y(item))
    north = Math.max(north, y(item))
  }
  const extent = Math.max(east - west, north - south) * 1.0001 || 1
  const thin = (items: Iterable<number>, cells: number): number[] => {
    const largest = new Map<number, number>()
    for (const item of items) {
      const cell =
        Math.floor(((x(item) - west) / extent) * cells) * cells + Math.floor(((y(item) - south) / extent) * cells)
      const rival = largest.get(cell)
      if (rival === undefined || size(item) > size(rival)) largest.set(cell, item)
    }
    return [...largest.values()]
  }
  let cells = MAX_CELLS_A_SIDE
  let kept = thin(new Uint8Array(count).keys(), cells)
  while (kept.length > limit && cells > 1) {
    cells = Math.floor(cells / 1.5)
    kept = thin(kept, cells)
  }
  return kept
}
