// Base tiles, kept between runs. A file's name is a digest, as the address may hold a key, and its time is its expiry.
import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import type { CachedTile, TileCache } from '../library.ts'

/** A cache that fails only costs time, so its errors are ignored. */
export class DiskTileCache implements TileCache {
  readonly #folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'zetland', 'tiles')
  #isTidy = false

  get(url: string): CachedTile | undefined {
    try {
      return { expires: statSync(this.#pathOf(url)).mtimeMs, bytes: readFileSync(this.#pathOf(url)) }
    } catch {
      return undefined
    }
  }

  set(url: string, { bytes, expires }: CachedTile): void {
    const partial = `${this.#pathOf(url)}.${process.pid}`
    try {
      if (!this.#isTidy) this.#tidy()
      writeFileSync(partial, bytes)
      utimesSync(partial, new Date(), new Date(expires))
      renameSync(partial, this.#pathOf(url))
    } catch {}
  }

  #pathOf(url: string): string {
    return join(this.#folder, createHash('sha256').update(url).digest('hex'))
  }

  #tidy(): void {
    this.#isTidy = true
    mkdirSync(this.#folder, { recursive: true })
    for (const name of readdirSync(this.#folder)) {
      const path = join(this.#folder, name)
      if (statSync(path).mtimeMs < Date.now()) rmSync(path)
    }
  }
}
