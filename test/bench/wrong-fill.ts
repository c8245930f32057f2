import { extentOf, mercator, segmentsOf } from '../support/brute-force.ts'

const ROWS = 2560

/** The share of the source's area that is painted a wrong number of times, found along rows across the map. */
export function wrongFill(source: number[][][][], drawn: number[][][][]) {
  const [, [bottom, top]] = extentOf([...source, ...drawn].flat(2).map(mercator))
  const rows = Array.from({ length: ROWS }, () => [] as { x: number; coats: number[] }[])
  for (const [side, polygons] of [source, drawn].entries()) {
    for (const rings of polygons) {
      const meetings = new Map<number, number[]>()
      const inRows = rings.map((ring) =>
        ring.map(mercator).map(([x, y]) => [x, ((y - bottom) / (top - bottom)) * ROWS - 0.5]),
      )
      for (const [[ax, ay], [bx, by]] of segmentsOf(inRows)) {
        for (let row = Math.ceil(Math.min(ay, by)) + 0; row < Math.max(ay, by); row++)
          meetings.set(row, [...(meetings.get(row) ?? []), ax + ((bx - ax) * (row - ay)) / (by - ay)])
      }
      for (const [row, xs] of meetings) {
        for (const [at, x] of xs.sort((a, b) => a - b).entries())
          rows[row].push({ x, coats: [0, 1].map((each) => (each !== side ? 0 : at % 2 ? -1 : 1)) })
      }
    }
  }
  let [wrong, area] = [0, 0]
  for (const row of rows) {
    let [wanted, painted] = [0, 0]
    for (const [at, { x, coats }] of row.sort((a, b) => a.x - b.x).entries()) {
      const width = x - (row[at - 1]?.x ?? x)
      wrong += wanted === painted ? 0 : width
      area += wanted > 0 ? width : 0
      wanted += coats[0]
      painted += coats[1]
    }
  }
  return wrong / area
}
