// Tiles to ask the Worker for, and the check of its answers.
import { read } from '../../src/index.ts'
import { seeded } from '../support/random.ts'
import { locate } from '../support/tiles.ts'
import type { Reply } from './service.ts'

/** Each call of what it gives is a new tile that the outline passes through. */
export function coastalTiles(bytes: Uint8Array, minZoom: number, maxZoom: number) {
  const [{ xy }, random, seen] = [read(bytes), seeded(1), new Set<string>()]
  return () => {
    for (;;) {
      const point = random.int(0, xy.length / 2 - 1)
      const { tile } = locate([xy[point * 2], xy[point * 2 + 1]], random.int(minZoom, maxZoom))
      if (seen.size < seen.add(String(tile)).size) return tile
    }
  }
}

export const isTile = ({ status, headers, bytes }: Reply, expected: Uint8Array | undefined, cache = 'MISS') =>
  status === (expected ? 200 : 204) && headers['x-cache'] === cache && bytes.equals(expected ?? new Uint8Array())
