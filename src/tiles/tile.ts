// One tile, thinned if it must be to stay under the size limit.
import { type CutRequest, cutCell, type Detail, MAX_TILE_POINTS, surveyCell } from '../kernel/tile-cut.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import { quoteSome } from '../wording.ts'
import type { Attributes, Value } from './attributes.ts'
import { type Contents, encodeTile } from './mvt.ts'
import type { Layers } from './options.ts'
import type { Summary } from './prepare.ts'
import { levelAt } from './pyramid.ts'

const MAX_TILE_BYTES = 499_999
/** Geometry is not thinned below this to make room for properties. */
const GEOMETRY_SHARE = MAX_TILE_BYTES / 2
/** What a feature takes besides its commands and its properties, and what a property takes besides its text. */
const [FEATURE_BYTES, TAG_BYTES, VALUE_BYTES] = [10, 2, 4]
/** Each attempt aims this far under, so that few are needed. */
const AIM = 0.95
/** Simplifying further is not worth it once this few points are left for each that can never go. */
const NEARLY_COARSEST = 1.25

export interface TileRequest extends CutRequest, Layers {
  level: number
}

interface Thinned extends Detail {
  /** About how many it leaves. */
  points: number
}

export interface Tile {
  /** Undefined if nothing shows in it. */
  bytes?: Uint8Array
  /** What was thinned. */
  warnings: string[]
  /** Whether any marker or edge reaches it, or its buffer. */
  isReached: boolean
}

export function requestFor(
  tile: TileAddress,
  cell: Uint8Array,
  { grid, maxZoom }: Summary,
  layers: Layers,
): TileRequest {
  return { tile, cell, grid, level: levelAt(tile[0], maxZoom), hasLabels: layers.hasLabels, names: layers.names }
}

/** Yields the keys of the features that it needs, and is sent their attributes: fetching those may take waiting. */
export function* makeTile(request: TileRequest): Generator<number[], Tile, Attributes[]> {
  let detail: Thinned = { level: request.level, points: Infinity }
  for (let share = 1; ; detail = thinned(request, detail, share * AIM)) {
    const { features, commands, pieces } = cutCell(request, detail)
    if (!features) {
      // Short of that limit it was too tangled, and crossings go as the square of the points.
      share = pieces > MAX_TILE_POINTS ? 1 : 0.5
      continue
    }
    const warnings = warningsOf(detail, request)
    if (features.length === 0) return { warnings, isReached: pieces > 0 }
    const geometry = commands.length + features.length * FEATURE_BYTES
    let allowed = MAX_TILE_BYTES
    if (geometry <= MAX_TILE_BYTES) {
      const attributes = yield features.map(({ key }) => key)
      const fitted = withFields({ features, commands, attributes, names: request.names }, geometry, warnings)
      if (typeof fitted !== 'number') return { bytes: fitted, warnings, isReached: pieces > 0 }
      allowed = Math.max(GEOMETRY_SHARE, (MAX_TILE_BYTES * geometry) / fitted)
    }
    share = Math.min(1, allowed / geometry)
  }
}

/** The tile, without its heaviest fields if need be. Or else its size, if it is the geometry that should give way. */
function withFields(contents: Contents, geometry: number, warnings: string[]): Uint8Array | number {
  let { names } = contents
  const dropped: string[] = []
  let weights: [field: number, bytes: number][] | undefined
  for (;;) {
    const bytes = encodeTile({ ...contents, names }, MAX_TILE_BYTES)
    if (bytes && bytes.length <= MAX_TILE_BYTES) {
      if (dropped.length > 0)
        warnings.push(`Left out the properties ${quoteSome(dropped)} to keep a tile under 500 kB.`)
      return bytes
    }
    weights ??= weigh(contents)
    const size = bytes?.length ?? weights.reduce((sum, [, weight]) => sum + weight, geometry)
    if (geometry > GEOMETRY_SHARE || weights.length === 0) return size
    names = [...names]
    let excess = size - MAX_TILE_BYTES
    do {
      const [field, weight] = weights.pop() as [number, number]
      dropped.push(names[field] as string)
      names[field] = undefined
      excess -= weight
    } while (excess > 0 && weights.length > 0)
  }
}

/** About what each field adds to the tile, lightest first. A value is stored once, however many features have it. */
function weigh({ attributes, names }: Contents): [field: number, bytes: number][] {
  const [weights, seen] = [new Map<number, number>(), new Set<Value>()]
  const encoder = new TextEncoder()
  for (const own of attributes) {
    for (let at = 1; at < own.length; at += 2) {
      const [field, value] = [own[at] as number, own[at + 1] as Value]
      if (names[field] === undefined) continue
      const stored = seen.has(value) ? 0 : VALUE_BYTES + encoder.encode(String(value)).length
      weights.set(field, (weights.get(field) ?? names[field].length) + TAG_BYTES + stored)
      seen.add(value)
    }
  }
  return [...weights].sort((a, b) => a[1] - b[1])
}

/** To a share of the points there were. It simplifies further while that helps, and then leaves out the least important. */
function thinned(request: TileRequest, before: Thinned, share: number): Thinned {
  const { byLevel } = surveyCell(request, request.level)
  const all = byLevel.reduce((sum, count) => sum + count)
  const wanted = Math.min(before.points, all, MAX_TILE_POINTS) * share
  let [level, points] = [0, byLevel[0]]
  while (level < request.level && points + byLevel[level + 1] <= Math.max(wanted, byLevel[0] * NEARLY_COARSEST)) {
    points += byLevel[++level]
  }
  if (points <= wanted && points < before.points) return { level, points }
  const { byPriority } = surveyCell(request, level)
  const isKept = new Uint8Array(byPriority.length)
  for (let priority = byPriority.length - 1, left = wanted; priority >= 0; priority--) {
    // One shape that is too large by itself must not take all the smaller ones with it.
    if (byPriority[priority] > Math.max(left, wanted / 2)) continue
    left -= byPriority[priority]
    isKept[priority] = Number(left >= 0 && byPriority[priority] > 0)
  }
  return { level, points: wanted, isKept }
}

function warningsOf({ level, isKept }: Detail, request: TileRequest): string[] {
  const warnings: string[] = []
  if (level < request.level) warnings.push('Simplified outlines further than usual to keep a tile under 500 kB.')
  if (isKept) warnings.push('Left out some of the smallest features and points to keep a tile under 500 kB.')
  return warnings
}
