// Tiles, glyphs and sprites, kept between runs. A file's name is a digest, as the address may hold a key. It has a line of
// JSON and then the bytes, and its time is when to delete it.
import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { threadId } from 'node:worker_threads'
import type { Reply, ReplyStore } from '../library.ts'

/** How long past its expiry a reply is kept, if its server can be asked whether it still stands. */
const REVALIDATION_MS = 7 * 24 * 3600 * 1000

/** A cache that fails only costs time, so its errors are ignored. */
export class DiskTileCache implements ReplyStore {
  readonly #folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'zetland', 'tiles')
  #isTidy = false

  get(url: string): Reply | undefined {
    try {
      const file = readFileSync(this.#pathOf(url))
      const end = file.indexOf('\n')
      return { ...JSON.parse(file.toString('utf8', 0, end)), bytes: new Uint8Array(file.subarray(end + 1)) }
    } catch {
      return undefined
    }
  }

  set(url: string, { bytes, status, expires = 0, etag, lastModified, redirects }: Reply): void {
    const until = expires + (etag || lastModified ? REVALIDATION_MS : 0)
    if (until <= Date.now()) return
    const partial = `${this.#pathOf(url)}.${process.pid}.${threadId}`
    const line = `${JSON.stringify({ status, expires, etag, lastModified, redirects })}\n`
    try {
      if (!this.#isTidy) this.#tidy()
      writeFileSync(partial, Buffer.concat([Buffer.from(line), bytes]))
      utimesSync(partial, new Date(), new Date(until))
      renameSync(partial, this.#pathOf(url))
    } catch {}
  }

  delete(url: string): void {
    try {
      rmSync(this.#pathOf(url))
    } catch {}
  }

  #pathOf(url: string): string {
    // Earlier releases kept bare bytes, under the digest of the address alone.
    return join(this.#folder, createHash('sha256').update(`reply ${url}`).digest('hex'))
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
