// A quadtree of cells. A cell has the points of one square of the map down to some level, so that any tile can be cut
// from one small cell, however large the shapes are.
import { IntList } from '../geometry/int-list.ts'
import type { Handle } from '../kernel/exports.ts'
import type { TileShapes } from '../kernel/tile-shapes.ts'
import { EXTENT_BITS, LEVELS, type TileAddress } from '../kernel/tiles.ts'

/**
 * A cell with this share of the points is not split, within these bounds. Reading a small one costs about as much as the
 * rest of a tile, and each depth takes memory for all the points again.
 */
const SMALL_CELL = { share: 1 / 16, least: 1024, most: 8192 }
/** Passing over a ring costs as much as over this many points. */
const RING_POINTS = 4
/** A cell takes further levels until it has doubled. */
const ROOM_TO_GROW = 2
/** It serves a square that needs this many times fewer points. A leaf stands for many tiles, and any other for one. */
const MAX_WASTE = { leaf: 8, branch: 32 }
/** Squares this deep are split no more, whatever is piled up in them. */
const MAX_DEPTH = 18
/** Nor is anything, once the cells take this much for each point. Coasts take about half of it. */
const MAX_BYTES = { perPoint: 24, spare: 1_000_000 }
/** A deeper tree holds each small shape more often, so every tenfold past this many points allows as much again. */
const SHALLOW_POINTS = 1_000_000

export const ALL_LEVELS = LEVELS - 1

export interface Pyramid {
  /** Each is the number of its cell, and then where its four children are, or zeros. */
  nodes: Int32Array
  cells: Uint8Array[]
}

/** A cell, and what it has. */
interface Holding {
  cell: number
  level: number
  points: number
}

/** What a tile of this zoom draws. From `maxZoom` on, nothing is simplified. */
export function levelAt(zoom: number, maxZoom: number): number {
  return zoom >= maxZoom ? ALL_LEVELS : Math.min(ALL_LEVELS, zoom + EXTENT_BITS)
}

export function buildPyramid(shapes: TileShapes, all: Handle<'selection'>, maxZoom: number): Pyramid {
  const nodes = new IntList()
  const cells: Uint8Array[] = []
  let bytesLeft = MAX_BYTES.spare
  let small = SMALL_CELL.least
  shapes.walk<{ node: number; holding: Holding }>(all, ([z, x, y], selection, above) => {
    const { drawn, inside, rings } = selection
    const total = drawn[ALL_LEVELS]
    if (z === 0) bytesLeft += total * MAX_BYTES.perPoint * (1 + Math.max(0, Math.log10(total / SHALLOW_POINTS)))
    if (z === 0) small = Math.max(small, Math.min(SMALL_CELL.most, total * SMALL_CELL.share))
    // Long edges are in every square that they pass, so where they are the most of it, splitting only makes copies.
    const passing = rings * RING_POINTS
    const isLeaf = total + passing <= small || inside < total / 2 || z === MAX_DEPTH || bytesLeft < 0
    const level = isLeaf ? ALL_LEVELS : levelAt(z, maxZoom)
    let holding = above?.holding
    if (
      !holding ||
      holding.level < level ||
      holding.points > Math.max(small, (drawn[level] + passing) * MAX_WASTE[isLeaf ? 'leaf' : 'branch'])
    ) {
      const finest = drawn.findLastIndex((count) => count <= Math.max(small, drawn[level] * ROOM_TO_GROW))
      holding = {
        cell: cells.push(shapes.cellOf(selection, finest)) - 1,
        level: finest,
        points: drawn[finest] + passing,
      }
      bytesLeft -= cells[holding.cell].length
    }
    const node = nodes.length
    for (const value of [holding.cell, 0, 0, 0, 0]) nodes.push(value)
    if (above) nodes.values[above.node + 1 + (x & 1) + (y & 1) * 2] = node
    return isLeaf ? undefined : { node, holding }
  })
  return { nodes: nodes.view(), cells }
}

/** The cell to cut a tile from. If it `isLeaf`, that cell has every level, and serves all the tiles inside too. */
export function findCell(nodes: Int32Array, [z, x, y]: TileAddress): { cell: number; isLeaf: boolean } {
  let node = 0
  for (let bit = z - 1; bit >= 0 && nodes[node + 1] > 0; bit--) {
    node = nodes[node + 1 + ((x >> bit) & 1) + ((y >> bit) & 1) * 2]
  }
  return { cell: nodes[node], isLeaf: nodes[node + 1] === 0 }
}
