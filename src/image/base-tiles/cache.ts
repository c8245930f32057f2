// Tiles that their server lets us keep.

/** Several pictures' worth, and little of a Worker's memory. */
const MAX_BYTES = 4 * 1024 * 1024

export interface CachedTile {
  bytes: Uint8Array
  /** In milliseconds since 1970. */
  expires: number
}

export interface TileCache {
  /** It may have expired. */
  get(url: string): CachedTile | undefined
  set(url: string, tile: CachedTile): void
}

/** Drops the least recently used first. */
export class MemoryTileCache implements TileCache {
  readonly #tiles = new Map<string, CachedTile>()
  #bytes = 0

  get(url: string): CachedTile | undefined {
    const tile = this.#tiles.get(url)
    if (tile) this.set(url, tile)
    return tile
  }

  set(url: string, tile: CachedTile): void {
    this.#delete(url)
    this.#tiles.set(url, tile)
    this.#bytes += sizeOf(url, tile)
    for (const oldest of this.#tiles.keys()) {
      if (this.#bytes <= MAX_BYTES) break
      this.#delete(oldest)
    }
  }

  #delete(url: string): void {
    const tile = this.#tiles.get(url)
    if (tile) this.#bytes -= sizeOf(url, tile)
    this.#tiles.delete(url)
  }
}

/** A blank tile is so small that the record of it counts for more. */
function sizeOf(url: string, { bytes }: CachedTile): number {
  return bytes.length + url.length + 256
}
