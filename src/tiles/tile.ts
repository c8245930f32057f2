// One tile, thinned if it must be to stay under its size limit.
import { type Cut, type CutFeature, type CutRequest, cutCell, type Detail } from '../kernel/tile-cut.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import { quoteSome } from '../wording.ts'
import { type Contents, encodeTile } from './mvt.ts'
import type { Layers, Names } from './options.ts'
import type { Summary } from './prepare.ts'
import { levelAt } from './pyramid.ts'
import { MAX_DEEPEST_BYTES, MAX_TILE_BYTES } from './sizes.ts'
import { PATHS, plainDetail, roomFor, Thinning } from './thinning.ts'

/** What a feature takes besides its commands, with no id and no properties. */
const LEAST_FEATURE_BYTES = 6

export interface TileRequest extends CutRequest {
  detail: Detail
  isDeepest: boolean
  /** The fields of its zoom, and those that are wanted but come only further in. */
  names: Names
  later: string[]
}

export interface Tile {
  /** Undefined if nothing shows in it. */
  bytes?: Uint8Array
  /** What was thinned. */
  warnings: string[]
  /** Whether any marker or edge reaches it, or its buffer. */
  isReached: boolean
}

export function requestFor(tile: TileAddress, cell: Uint8Array, summary: Summary, layers: Layers): TileRequest {
  const { grid, maxZoom } = summary
  const { names, later } = layers.fieldsAt(Math.min(tile[0], maxZoom))
  const detail = plainDetail(levelAt(tile[0], maxZoom), layers.hasLabels)
  return { tile, cell, grid, detail, isDeepest: tile[0] >= maxZoom, names, later }
}

/** Yields the features that it has, and is sent their rows: fetching those may take waiting. */
export function* makeTile(request: TileRequest): Generator<CutFeature[], Tile, Pick<Contents, 'rows' | 'dictionary'>> {
  const limit = request.isDeepest ? MAX_DEEPEST_BYTES : MAX_TILE_BYTES
  let { detail } = request
  let thinning: Thinning | undefined
  // The larger room is asked for only when it is needed, as WASM memory does not shrink.
  let cut = cutCell(request, detail, roomFor(MAX_TILE_BYTES))
  if (request.isDeepest && cut.bytes === Infinity && !cut.isTangled) cut = cutCell(request, detail, roomFor(limit))
  for (;;) {
    const { features, commands } = cut
    const isReached = cut.pieces > 0
    let size: number | undefined
    if (cut.bytes === 0) return { warnings: [], isReached }
    if (cut.bytes + features.length * LEAST_FEATURE_BYTES <= limit) {
      const { rows, dictionary } = yield features
      const tile = encodeTile({ features, commands, rows, dictionary }, limit)
      if (typeof tile !== 'number') return { bytes: tile, warnings: warningsOf(request, detail, cut), isReached }
      size = tile
    }
    if (thinning?.isSpent)
      return { warnings: [`Left tile ${request.tile.join('/')} empty, as none of it fits.`], isReached }
    thinning ??= new Thinning(request, detail, limit)
    detail = thinning.after(cut, size)
    cut = cutCell(request, detail, roomFor(limit))
  }
}

function warningsOf({ tile, isDeepest, later }: TileRequest, detail: Detail, { features, reached }: Cut): string[] {
  const warnings: string[] = []
  if (detail.thinnedKinds === 0 && later.length === 0) return warnings
  const reason = isDeepest ? `as tile ${tile.join('/')} cannot hold it all` : 'to keep a tile under 500 kB'
  if (detail.thinnedKinds & PATHS && detail.thinnedLevel < detail.level) {
    warnings.push(`Simplified outlines further than usual ${reason}.`)
  }
  if (detail.grain > 0) {
    const counts = ` within ${detail.grain} units, which leaves ${features.length} of ${reached} features,`
    warnings.push(`Merged small shapes and points into their neighbours${isDeepest ? counts : ''} ${reason}.`)
  }
  if (later.length > 0 && !isDeepest) warnings.push(`Left out the properties ${quoteSome(later)} ${reason}.`)
  return warnings
}
