// Chooses the two columns that hold a point's coordinates, among all whose names suggest it.
import { NO_VALUE, parseCoordinate } from './cells.ts'
import { inEnglish } from './languages.ts'
import { COORDINATE_NAMES, columnsNamed, DEGREE_NAMES, GRID_NAMES, plainName } from './names.ts'

/** Says something about a coordinate, and is none itself. */
const ABOUT_A_COORDINATE =
  /(^| )(err(or)?s?|accuracy|precision|uncertainty|sigma|std ?dev|stdev|deviation|variance|delta|offset)( |$)|(lat|lon|lng).* (acc|sd|std|se|dev|var|rms|unc|diff|min|max|flag|quality|resolution)( |$)/
const COORDINATE_WORD = /lat(itud\w*)?|lon(gitud\w*|g)?|lng/

export interface Candidates {
  xs: number[]
  ys: number[]
  /** Other coordinates that a reader might have expected. */
  rivals?: number[]
}

/**
 * More than one for an axis means that the header does not say which. Latitude and longitude outrank x and y, which
 * may be anything, unless `srid` says that the table `isProjected`. With `isLoose`, as for `inEnglish`.
 */
export function coordinatesIn(
  header: string[],
  sample: string[][],
  isProjected: boolean,
  isLoose: boolean,
): Candidates | undefined {
  const names = header.map(plainName)
  const countIn = (column: number, largest: number): number =>
    sample.filter((cells) => Math.abs(parseCoordinate(cells[column] ?? '', true) ?? Number.NaN) <= largest).length
  const holds = (largest: number) => (column: number) =>
    countIn(column, largest) * 2 >= sample.filter((cells) => !NO_VALUE.test(cells[column] ?? '')).length

  const usual = find(names, COORDINATE_NAMES, () => true) ?? pairOf(names, COORDINATE_NAMES)
  const grid = find(names, GRID_NAMES, holds(Infinity))
  if (isProjected && isSingle(grid)) return grid
  const isGrid = (column: number): boolean => GRID_NAMES.flat().some((pattern) => pattern.test(names[column]))
  if (isSingle(usual) && !columnsOf(usual).some(isGrid)) return usual

  const english = header.map((name) => plainName(inEnglish(name, isLoose)))
  const degrees = find(english, DEGREE_NAMES, holds(360))
  // Until nothing else is found, names in other languages must be clear.
  if (!usual) return isSingle(degrees) || isLoose ? degrees : undefined
  if (!degrees || !isSingle(usual)) return degrees ?? usual
  const isBetter = isSingle(degrees) && countIn(degrees.xs[0], 360) * 2 > countIn(usual.xs[0], Infinity)
  const [chosen, other] = isBetter ? [degrees, usual] : [usual, degrees]
  return { ...chosen, rivals: columnsOf(other).filter((column) => !columnsOf(chosen).includes(column)) }
}

export function isSingle(found: Candidates | undefined): boolean {
  return found?.xs.length === 1 && found.ys.length === 1
}

export function columnsOf(found: Candidates | undefined): number[] {
  return found ? [...found.ys, ...found.xs] : []
}

function find(names: string[], patterns: RegExp[][], fits: (column: number) => boolean): Candidates | undefined {
  const all = patterns.flat()
  const isLikely = (name: string, column: number): boolean =>
    all.some((pattern) => pattern.test(name)) && !ABOUT_A_COORDINATE.test(name) && fits(column)
  return pairOf(
    names.map((name, column) => (isLikely(name, column) ? name : '')),
    patterns,
  )
}

/** Where only one of each has a partner, as "site_lat" has in "site_lon", those are the pair. */
function pairOf(names: string[], patterns: RegExp[][]): Candidates | undefined {
  const [xs, ys] = patterns.map((each) => columnsNamed(names, each))
  if (xs.length === 0 || ys.length === 0 || xs[0] === ys[0]) return undefined
  const stemOf = (column: number): string => names[column].replace(COORDINATE_WORD, '')
  const withPartner = (own: number[], others: number[]): number[] => {
    const stems = new Set(others.map(stemOf))
    return own.filter((column) => stems.has(stemOf(column)))
  }
  const paired = { xs: withPartner(xs, ys), ys: withPartner(ys, xs) }
  return isSingle(paired) ? paired : { xs, ys }
}
