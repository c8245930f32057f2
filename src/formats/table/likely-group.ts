// Notices that rows which are joined into one path are of several things, by a column that names them.
import { plainName } from './names.ts'

const MAX_COLUMNS = 64
const MAX_VALUES = 256
/** A decimal, a time or a date is measured along a path, and names nothing. */
const MEASURE = /^[+-]?\d*[.,]\d+$|\d:\d\d|^\d+[-/]\d+[-/]\d+$/
const KEY_NAME = /(^| )(f?id|code|key|name|group|district|zone|area|region)$/

interface Watched {
  column: number
  last?: string
  runs: number
  values: Set<string>
}

export class LikelyGroup {
  #watched: Watched[]
  #rows = 0

  constructor(columns: number[]) {
    this.#watched = columns.slice(0, MAX_COLUMNS).map((column) => ({ column, runs: 0, values: new Set() }))
  }

  add(cells: string[]): void {
    this.#rows++
    for (const each of this.#watched) {
      const cell = cells[each.column]?.slice(0, 100)
      if (!cell || cell === each.last) continue
      each.last = cell
      each.runs++
      if (each.values.size > MAX_VALUES) continue
      each.values.add(cell)
      if (MEASURE.test(cell)) this.#watched = this.#watched.filter((other) => other !== each)
    }
  }

  /** The column whose values each have rows enough for a path. Of several, the one that tells most things apart. */
  find(header: string[]): number | undefined {
    const scored = this.#watched.flatMap(({ column, runs, values }) => {
      const things = values.size > MAX_VALUES ? runs : values.size
      const isKey = KEY_NAME.test(plainName(header[column]))
      const isTogether = things === runs
      // A count, such as of satellites, repeats too, but it comes and goes.
      const isCount = !isTogether && !isKey && [...values].every((value) => /^-?\d+$/.test(value))
      const score = things + (isTogether ? 2 : 0) * this.#rows + (isKey ? this.#rows : 0)
      return things > 1 && things * 2 <= this.#rows && !isCount ? { column, score } : []
    })
    return scored.sort((a, b) => b.score - a.score)[0]?.column
  }
}
