// The one exit. It rounds the kept points, repairs what that or simplifying broke, verifies, and warns of what is left.
import { IntList } from '../geometry/int-list.ts'
import { LINE, POLYGON, type Shapes } from '../geometry/model.ts'
import type { Vertices } from '../kernel/chains.ts'
import { counted } from '../wording.ts'
import type { Source } from './source.ts'
import type { Chains } from './topology/chains.ts'
import { hasHairline } from './topology/hairlines.ts'
import type { Paths } from './topology/paths.ts'

/** The engine's one result. On a map, `xy` has its vertices, rounded. For a file that is empty, and `points` has them. */
export interface Simplified extends Shapes {
  paths: Paths
  /** The path that each ring is. An underlay's part comes just before the part that strokes it. */
  ringPaths: Int32Array
  /** The source point that each vertex stands for, and the places of any that were rounded another way. */
  points: Int32Array
  moves: Map<number, number[]>
  warnings: string[]
  /** Under a budget: the characters spent, how many of the markers they include, and the paths that have no fill. */
  spent?: { characters: number; markers: number; unfilled: Set<number> }
}

export interface Repairs {
  mends: 'fully' | 'without adding' | 'nothing'
  /** The farthest that a repair may stray from the source, rounding aside. */
  tolerance?: number
  isSampled?: boolean
}

/** `rows` are those of `chains` that are drawn, each hole after its shell. */
export function finish(
  source: Source,
  chains: Chains,
  rows: ArrayLike<number>,
  vertices: Vertices,
  repairs: Repairs,
): Simplified {
  const { mends, tolerance = Infinity, isSampled } = repairs
  const { conflicts, isChecked } = vertices.finish(tolerance, mends !== 'nothing', mends === 'fully')
  const shapes = shapesOf(source, chains, rows, vertices)
  const closesGap =
    !source.plane.isVerbatim &&
    hasHairline(
      source,
      shapes.ringPaths.map((path) => chains.paths.ringOf(path)),
    )
  const warnings: string[] = []
  if (!source.arcs.areShared && mends !== 'nothing') {
    warnings.push(
      'The shapes meet at too many points to keep their borders shared, so each was simplified by itself. ' +
        'In the library and the command, a higher maxPoints allows more.',
    )
  }
  if (!isChecked && (conflicts === 0 || mends !== 'without adding')) {
    warnings.push('Some outlines are too crowded or tangled to check and repair, so they may cross or be invalid.')
  } else if (conflicts > 0 || closesGap) {
    const rounding = `Rounding to ${counted(source.space.digits ?? 0, 'digit')}`
    const cause = isSampled ? 'Sampling' : mends === 'without adding' ? 'So short a length' : rounding
    warnings.push(`${cause} makes outlines cross, touch or collapse, so the result may be invalid.`)
  }
  return { ...shapes, warnings }
}

function shapesOf(
  source: Source,
  chains: Chains,
  rows: ArrayLike<number>,
  vertices: Vertices,
): Omit<Simplified, 'warnings'> {
  const { paths, listed, refs, refOffsets } = chains
  const ringPaths = new Int32Array(rows).map((row) => listed[row])
  const ringOffsets = new Uint32Array(rows.length + 1)
  const firstRings = new IntList()
  for (let ring = 0; ring < rows.length; ring++) {
    let count = 1
    for (let at = refOffsets[rows[ring]]; at < refOffsets[rows[ring] + 1]; at++)
      count += vertices.segmentsIn(refs[at] >> 1)
    ringOffsets[ring + 1] = ringOffsets[ring] + count
    if (paths.shellOf(ringPaths[ring]) < 0) firstRings.push(ring)
  }
  const { isMap } = source.plane
  const xy = new Float64Array(isMap ? ringOffsets[rows.length] * 2 : 0)
  const points = new Int32Array(isMap ? 0 : ringOffsets[rows.length])
  const moves = new Map<number, number[]>()
  for (let ring = 0; ring < rows.length; ring++) {
    let point = isMap ? 0 : source.firstPointOf(paths.ringOf(ringPaths[ring]))
    for (let at = refOffsets[rows[ring]], vertex = ringOffsets[ring]; at < refOffsets[rows[ring] + 1]; at++) {
      if (isMap) vertices.readPlaces(refs[at], xy, vertex)
      else point = vertices.readPoints(refs[at], point, points, moves, vertex)
      vertex += vertices.segmentsIn(refs[at] >> 1)
    }
  }
  const partKinds = new Uint8Array(firstRings.length).map((_, part) =>
    paths.isRing(ringPaths[firstRings.values[part]]) ? POLYGON : LINE,
  )
  firstRings.push(rows.length)
  return {
    xy,
    ringOffsets,
    partOffsets: new Uint32Array(firstRings.view()),
    partKinds,
    paths,
    ringPaths,
    points,
    moves,
  }
}
