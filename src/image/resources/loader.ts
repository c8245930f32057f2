// The one way in for everything that a picture fetches. Each picture has a loader, which holds it to its limits and
// gathers its warnings. Pictures share the cache, and requests that are under way.
import { MB } from '../../limits.ts'
import type { Lru } from '../../lru.ts'
import { once } from '../../once.ts'
import { counted } from '../../wording.ts'
import { broken, Fault } from './fault.ts'
import { type Reply, request, SILENCE_MS, TIMED_OUT } from './http.ts'
import { gunzipIfNeeded, TOO_LARGE } from './inflate.ts'
import { readFilePart } from './node.ts'

/** As many as a Worker may have open, and as a browser would. */
const CONNECTIONS = 6
/** Long enough for a slow line, or for a program that begins hundreds of pictures at once. */
const PICTURE_TIMEOUT_MS = 300_000
/** A server that has been silent for this long is asked for nothing more. */
const SERVER_TIMEOUT_MS = 2 * SILENCE_MS

/** What differs from one platform to another. */
export interface ResourceHost {
  /** For replies, and for what is slow to make from them. */
  cache: Pick<Lru<unknown>, 'get' | 'set' | 'delete'>
  /** For replies, between runs. */
  store?: ReplyStore
  /** For one picture, with redirects and reads of a bucket. */
  maxRequests: number
  /** The most bytes of tiles and GeoJSON for one picture, once inflated. */
  maxHeldBytes: number
  /** Told of that count as it grows. */
  onHeld?(bytes: number): void
  /** Told of each tile that is inflated for this picture alone, and so can be freed once it is drawn. */
  onInflated?(tile: Uint8Array): void
  /** A style that the archive does not suit then keeps its own sources, and is not refused. */
  isArchiveOptional?: boolean
  /** A sentence for a picture that has no streets, on how to get them. */
  streetsAdvice?: string
  /** Nothing is fetched this long after a picture is begun. */
  timeoutMs?: number
  /** Without this, no path is read. */
  readsFiles?: boolean
  userAgent?: string
  /** Added to the options of each request but those for a range. */
  init?: object
}

export interface ReplyStore {
  /** It may have expired. */
  get(url: string): Reply | undefined
  set(url: string, reply: Reply): void
  delete(url: string): void
}

interface KeptReply extends Reply {
  /** The count of `arrivals` that it made. */
  arrival?: number
}

let arrivals = 0

export class Loader {
  readonly host: ResourceHost
  readonly #deadline: number
  readonly #firstArrival = arrivals + 1
  readonly #silentSince = new Map<string, number>()
  readonly #waiting: (() => void)[] = []
  readonly #warnings = new Set<string>()
  readonly #missing = new Map<string, { noun: string; owner: string; reasons: string[] }>()
  #isComplete = true
  #open = 0
  #requests = 0
  #heldBytes = 0

  constructor(host: ResourceHost) {
    this.host = host
    this.#deadline = Date.now() + (host.timeoutMs ?? PICTURE_TIMEOUT_MS)
  }

  /** False if something is missing, so that another try may do better. */
  get isComplete(): boolean {
    return this.#isComplete
  }

  get warnings(): string[] {
    const missing = Array.from(this.#missing.values(), ({ noun, owner, reasons }) => {
      return `Left out ${counted(reasons.length, noun)} of ${owner}: ${[...new Set(reasons)].join('; ')}.`
    })
    return [...this.#warnings, ...missing]
  }

  get requestsLeft(): number {
    return this.host.maxRequests - this.#requests
  }

  /** Of something that another try would not change. */
  readonly warn = (warning: string): void => {
    this.#warnings.add(warning)
  }

  /** Of something that is missing. */
  warnIncomplete(warning: string): void {
    this.warn(warning)
    this.#isComplete = false
  }

  /** What `work` gives. If that is a fault, the picture goes without, and a warning counts one more `noun` of `owner`. */
  async optional<T>(noun: string, owner: string, work: Promise<T>): Promise<T | undefined> {
    try {
      return await work
    } catch (error) {
      if (!(error instanceof Fault)) throw error
      const entry = this.#missing.get(`${noun} ${owner}`) ?? { noun, owner, reasons: [] }
      entry.reasons.push(error.message)
      this.#missing.set(`${noun} ${owner}`, entry)
      this.#isComplete = false
      return undefined
    }
  }

  /** Its bytes may be shared with other pictures, so they must not be changed or discarded. Throws a `Fault`. */
  get(url: string, maxBytes: number): Promise<Reply> {
    return this.#get(url, maxBytes, this.host.store)
  }

  /** A document's text, and the address that its own addresses are relative to. It may hold keys, so is not stored. */
  async getText(url: string, maxBytes: number): Promise<{ text: string; url: string }> {
    const reply = await this.#get(url, maxBytes)
    return { text: new TextDecoder().decode(await gunzipIfNeeded(bodyOf(reply), maxBytes)), url: reply.url ?? url }
  }

  /** Part of what a server has. It is never cached here, as only the caller can tell when the whole has changed. */
  getRange(url: string, offset: number, length: number): Promise<Reply> {
    const range: [number, number] = [offset, length]
    return this.#shared(`${range} ${url}`, url, () => request({ ...this.#terms(), url, range, maxBytes: length }))
  }

  /** Runs a read of something other than a server or a file, such as a bucket, as one of the picture's requests. */
  asRequest<T>(key: string, read: () => Promise<T>): Promise<T> {
    return this.#inTurn(() =>
      once(`read ${key}`, () => {
        this.#spend()
        return read()
      }),
    )
  }

  /** For a reply that turned out to be no good. */
  forget(url: string): void {
    this.host.cache.delete(`reply ${url}`)
    this.host.store?.delete(url)
  }

  /** What `make` gave before for this key, if the cache still has it. */
  async remember<T>(key: string, make: () => T | Promise<T>, sizeOf: (value: T) => number): Promise<T> {
    const { cache } = this.host
    const known = cache.get(key) as T | undefined
    if (known !== undefined) return known
    return once(key, async () => {
      const value = await make()
      cache.set(key, value, sizeOf(value))
      return value
    })
  }

  /** Counts bytes that are kept until the picture is drawn. */
  hold(bytes: number): void {
    this.#heldBytes += bytes
    if (this.#heldBytes <= this.host.maxHeldBytes) return void this.host.onHeld?.(this.#heldBytes)
    const most = `${Math.round(this.host.maxHeldBytes / MB)} MB`
    throw broken(`The base map has more than ${most} of data in this view. Ask for a smaller picture.`)
  }

  async #get(url: string, maxBytes: number, store?: ReplyStore): Promise<Reply> {
    if (url.startsWith('file:')) return this.#readFile(url, maxBytes)
    const { cache, init } = this.host
    const key = `reply ${url}`
    const kept = (): KeptReply | undefined => (cache.get(key) as KeptReply | undefined) ?? store?.get(url)
    const known = kept()
    if (known && this.#isFresh(known)) return known
    return this.#shared(url, url, async () => {
      // Another picture may have fetched it while this one waited for a connection.
      const stale = kept()
      if (stale && this.#isFresh(stale)) return stale
      const reply = { ...(await request({ ...this.#terms(), url, maxBytes, stale, init })), arrival: ++arrivals }
      if (reply.expires === undefined) this.forget(url)
      else {
        cache.set(key, reply, reply.bytes.length)
        store?.set(url, reply)
      }
      return reply
    })
  }

  /** What has arrived since this picture was begun is as good as what it would get by asking. */
  #isFresh({ expires = 0, arrival = 0 }: KeptReply): boolean {
    return expires > Date.now() || arrival >= this.#firstArrival
  }

  #readFile(url: string, maxBytes: number): Reply {
    if (!this.host.readsFiles) throw new Fault('files are not read here')
    const part = readFilePart(url, 0, maxBytes)
    if (part && part.fileSize > maxBytes) throw new Fault(TOO_LARGE)
    return { status: part ? 200 : 404, bytes: part?.bytes ?? new Uint8Array(), redirects: 0, url }
  }

  /** A server's failure is shared like its reply, or each picture that waited would try in turn. */
  #shared(key: string, url: string, ask: () => Promise<Reply>): Promise<Reply> {
    const { origin } = new URL(url)
    return this.#inTurn(async () => {
      const start = Date.now()
      const silence = start - (this.#silentSince.get(origin) ?? start)
      // Timers can be a little early.
      if (start >= this.#deadline || silence > SERVER_TIMEOUT_MS - 100) throw new Fault(TIMED_OUT)
      const outcome = await once(`request ${key}`, () =>
        ask().catch((error) => (error instanceof Fault && !(error instanceof Spent) ? error : Promise.reject(error))),
      )
      if (!(outcome instanceof Fault && outcome.message === TIMED_OUT)) this.#silentSince.delete(origin)
      else if (!this.#silentSince.has(origin)) this.#silentSince.set(origin, start)
      if (outcome instanceof Fault) throw outcome
      return outcome
    })
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.#open < CONNECTIONS) this.#open++
    else await new Promise<void>((resolve) => this.#waiting.push(resolve))
    try {
      return await work()
    } finally {
      const next = this.#waiting.shift()
      if (next) next()
      else this.#open--
    }
  }

  #terms(): { deadline: number; userAgent?: string; spend(): void } {
    return { deadline: this.#deadline, userAgent: this.host.userAgent, spend: () => this.#spend() }
  }

  #spend(): void {
    if (this.requestsLeft <= 0) throw new Spent(`over the limit of ${this.host.maxRequests} requests for a picture`)
    this.#requests++
  }
}

/** One picture's own fault, which others that wait for the same reply do not share. */
class Spent extends Fault {}

/** For what ought to be there. */
export function bodyOf({ status, bytes, url }: Reply): Uint8Array {
  if (status === 404) throw new Fault(url?.startsWith('file:') ? 'there is no such file' : 'status 404')
  return bytes
}
