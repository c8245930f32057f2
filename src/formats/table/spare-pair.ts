// Open-data portals repeat a position in one cell, as "(37.79, -122.43)", and some rows have only that.
import type { Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import type { ReadOptions } from '../format.ts'
import { compassOf, parseCoordinate, splitPair } from './cells.ts'
import type { Layout } from './layout.ts'
import { PAIR_NAME, pairOrderOf, plainName } from './names.ts'

/** In degrees: two copies of a position may be rounded differently. */
const SAME_PLACE = 0.01
/** One order of a pair must be this many times nearer to the other rows, to be taken for the right one. */
const NEARER = 4

export type Position = [x: number, y: number]
/** `near` is the position in some other row, if any has one. */
export type SparePair = (cells: string[], near: Position | undefined) => Position | undefined

/** `known` has what the main columns give for each row of the sample. */
export function sparePairOf(
  { header, sample }: Layout,
  known: (Position | undefined)[],
  axis: ReadOptions['axis'],
  warn: Warn,
): SparePair {
  for (const [column, name] of header.entries()) {
    const pairs = sample.map((cells) => pairIn(cells[column]))
    const shown = pairs.flatMap((pair, row) => (pair && known[row] ? [orderNear(pair, known[row], SAME_PLACE)] : []))
    const isNamed = !!pairOrderOf(name) || PAIR_NAME.test(plainName(name).replace(/(point|geom)$| \d$/, ' position'))
    // A column that differs from the main ones is about another place.
    const isSpare = shown.length > 0 ? shown.filter(Boolean).length * 2 > shown.length : isNamed
    if (!isSpare || (!pairs.some(Boolean) && sample.some((cells) => cells[column]))) continue
    const order = shown.find(Boolean) ?? pairOrderOf(name) ?? pairs.map(ownOrderOf).find(Boolean) ?? axis
    return (cells, near = known.find(Boolean)) => {
      const pair = pairIn(cells[column])
      if (!pair || (near && Math.abs(near[1]) > 90)) return undefined
      const chosen = ownOrderOf(pair) ?? order ?? (near && orderNear(pair, near, Infinity))
      if (!chosen) warn(`Left the pairs in ${quote(name)}, whose order is not clear. Pass axis=latlng or axis=lnglat.`)
      else warn(`Took the position from ${quote(name)} in rows where the coordinates are blank.`)
      return chosen && (chosen === 'latlng' ? [pair.b, pair.a] : [pair.a, pair.b])
    }
  }
  return () => undefined
}

interface Pair {
  a: number
  b: number
  letter?: string
}

function pairIn(cell = ''): Pair | undefined {
  // An address may come before it. Without decimals, "47,1" would be one number.
  const text = /\([^()]*\)$/.exec(cell.slice(-100))?.[0] ?? cell.slice(0, 200)
  const parts = /[.°].*[.°]|[,;] /.test(text) ? splitPair(text) : undefined
  const [a, b] = parts?.map((part) => parseCoordinate(part) as number) ?? []
  return parts && Math.max(Math.abs(a), Math.abs(b)) <= 360 ? { a, b, letter: compassOf(parts[0]) } : undefined
}

function ownOrderOf(pair: Pair | undefined): ReadOptions['axis'] {
  if (pair?.letter) return 'NS'.includes(pair.letter) ? 'latlng' : 'lnglat'
  if (!pair || Math.abs(pair.a) > 90 === Math.abs(pair.b) > 90) return undefined
  return Math.abs(pair.a) > 90 ? 'lnglat' : 'latlng'
}

function orderNear({ a, b }: Pair, [x, y]: Position, reach: number): ReadOptions['axis'] {
  const [straight, swapped] = [Math.hypot(a - x, b - y), Math.hypot(b - x, a - y)]
  if (swapped <= reach && swapped * NEARER <= straight) return 'latlng'
  return straight <= reach && straight * NEARER <= swapped ? 'lnglat' : undefined
}
