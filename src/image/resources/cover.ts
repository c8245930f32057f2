// Which tiles cover a view, and where each one falls.
import { mercatorY } from '../../geometry/mercator.ts'
import type { Box } from '../../kernel/layers.ts'
import type { View } from '../view.ts'
import type { TilePosition, TileSource } from './style-resources.ts'

/** A tile's place in the image. Its `x` goes on past the world's edge, where the world repeats. */
export interface Square extends TilePosition {
  box: Box
}

/** By x, and then by y. */
export function squaresOf(view: View, z: number): Square[] {
  const [side, left, top] = [sideOf(view, z), view.xOf(-180), view.yOf(180)]
  const squares: Square[] = []
  const [firstRow, endRow] = [Math.floor(-top / side), Math.ceil((view.height - top) / side)]
  for (let x = Math.floor(-left / side); left + x * side < view.width; x++)
    for (let y = Math.max(0, firstRow); y < Math.min(2 ** z, endRow); y++) squares.push(squareAt(view, z, x, y))
  return squares
}

/** The square at zoom `z` that holds this one. */
export function parentOf(view: View, square: Square, z: number): Square {
  const count = 2 ** (square.z - z)
  return squareAt(view, z, Math.floor(square.x / count), Math.floor(square.y / count))
}

export function addressOf({ z, x, y }: TilePosition): TilePosition {
  return { z, x: x - Math.floor(x / 2 ** z) * 2 ** z, y }
}

export function nameOf({ z, x, y }: TilePosition): string {
  return `${z}/${x}/${y}`
}

export function isWithin(square: TilePosition, bounds: TileSource['bounds']): boolean {
  if (!bounds) return true
  const { z, x, y } = addressOf(square)
  const [west, south, east, north] = bounds
  const degrees = 360 / 2 ** z
  const [isPastWest, isBeforeEast] = [(x + 1) * degrees - 180 > west, x * degrees - 180 < east]
  const isAcross = west <= east ? isPastWest && isBeforeEast : isPastWest || isBeforeEast
  return isAcross && 180 - y * degrees > mercatorY(south) && 180 - (y + 1) * degrees < mercatorY(north)
}

function sideOf(view: View, z: number): number {
  return (360 * view.pixelsPerDegree) / 2 ** z
}

function squareAt(view: View, z: number, x: number, y: number): Square {
  const [side, left, top] = [sideOf(view, z), view.xOf(-180), view.yOf(180)]
  return { z, x, y, box: [left + x * side, top + y * side, left + (x + 1) * side, top + (y + 1) * side] }
}
