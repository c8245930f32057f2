// The one memory budget. Requests share their isolate's 128 MB. Reading, fitting and painting never overlap, being
// synchronous, so what can add up is what is kept between requests, and what requests hold while they wait: uploads,
// base maps, and results still being sent. Each holds a lease for that.
// A lease that waits on a caller is safe only while the caller keeps pace, so that idle callers can hold nobody up.
import { Heartbeat, LIMITS, Lru, MB, type Model, pause } from '../../library.ts'
import { ServiceError } from '../problem.ts'

/** Leaves room for a multipart upload's wrapping. */
export const MAX_BODY_BYTES = LIMITS.bytes + 64 * 1024
export const SMALL_BYTES = MB
/** The rest of the isolate is for the script, and for the one synchronous job that is running. */
export const BUDGET = {
  kept: 8 * MB,
  /** Small leases have their own pool, so that they never wait behind a large upload. */
  small: 8 * MB,
  /** It has a little to spare, so that nobody can displace its holder by merely starting an upload. */
  large: MAX_BODY_BYTES + SMALL_BYTES,
}
/** A lease is safe for no longer than this unless renewed. */
export const LEASE_MS = 10_000
/** The pace that keeps a lease safe: about a megabit a second. */
const BYTES_PER_MS = 128
const MAX_WAIT_MS = 15_000
const POLL_MS = 25
/** A feature's own record, or the style and label that a prepared image keeps of it. */
const FEATURE_BYTES = 250

const leases = new Set<Lease>()
const kept = new Lru<unknown>(BUDGET.kept)

export type Shelf<Value> = Pick<Lru<Value>, 'get' | 'set' | 'delete'>

/** A place for one kind of value between requests. All shelves share one LRU, so any value may be gone at any time. */
export function shelf<Value>(kind: string): Shelf<Value> {
  return {
    get: (key) => kept.get(`${kind} ${key}`) as Value | undefined,
    set: (key, value, bytes) => kept.set(`${kind} ${key}`, value, bytes),
    delete: (key) => kept.delete(`${kind} ${key}`),
  }
}

/** About what a model holds, but for its properties. */
export function modelBytes({ xy, z, m, ringOffsets, partOffsets, features }: Model): number {
  const arrays = [xy, z, m, ringOffsets, partOffsets]
  return arrays.reduce((sum, array) => sum + (array?.buffer.byteLength ?? 0), features.length * FEATURE_BYTES)
}

export class Lease {
  /** Drops what the lease was for, if it lapses. It runs during another request, so it must do no I/O. */
  onLapse?: () => void
  #bytes = 0
  #claim = 0
  #safeUntil = 0
  #paidUntil = 0
  #hasLapsed = false
  #heartbeat?: Heartbeat

  get hasLapsed(): boolean {
    return this.#hasLapsed
  }

  /** Waits its turn. Polling, because a Worker may not resume one request from another. */
  async resize(bytes: number, claim = bytes): Promise<void> {
    for (let waited = 0; !this.tryResize(bytes, claim); waited += POLL_MS) {
      if (waited >= MAX_WAIT_MS || this.#hasLapsed) throw busy()
      await pause(POLL_MS)
    }
  }

  /** For memory that is in use already, and so cannot wait its turn. It waits only to learn if a holder has been ended. */
  async resizeNow(bytes: number): Promise<void> {
    while (!this.tryResize(bytes)) {
      if (this.#hasLapsed || ![...leases].some((other) => other !== this && other.#heartbeat?.isLate)) throw busy()
      await pause(POLL_MS)
    }
  }

  /** For work that is under way, and has found that it holds this much. */
  growTo(bytes: number): void {
    if (bytes <= this.#bytes) this.renew()
    else if (!this.tryResize(Math.min(bytes, MAX_BODY_BYTES))) throw busy()
  }

  /**
   * Holds `bytes` now, on the way to `claim`. Safe leases have their whole claims kept for them, so that two never stall
   * each other half way. The rest keep only what they hold, and lapse, largest first, when that room is needed.
   */
  tryResize(bytes: number, claim = bytes): boolean {
    if (this.#hasLapsed) return false
    const now = Date.now()
    for (const other of leases) {
      if (other !== this && (other.#heartbeat?.hasEnded() || now > other.#safeUntil + MAX_WAIT_MS)) other.#lapse()
    }
    const isLarge = claim > SMALL_BYTES
    const pool = BUDGET[isLarge ? 'large' : 'small']
    const others = [...leases].filter((other) => other !== this && other.#claim > SMALL_BYTES === isLarge)
    const isSafe = (other: Lease): boolean => now < other.#safeUntil
    if (others.filter(isSafe).reduce((sum, other) => sum + other.#claim, claim) > pool) return false

    let held = others.reduce((sum, other) => sum + other.#bytes, bytes)
    while (held > pool) {
      const largest = others
        .filter((other) => !isSafe(other) && !other.#hasLapsed)
        .reduce((a, b) => (b.#bytes > a.#bytes ? b : a))
      held -= largest.#bytes
      largest.#lapse()
    }
    this.#bytes = bytes
    this.#claim = claim
    this.#safeUntil = now + LEASE_MS
    this.#heartbeat ??= new Heartbeat()
    leases.add(this)
    return true
  }

  /** Makes the lease safe for as long as the bytes that the caller has moved pay for, up to `maxMs` ahead. */
  pace(movedBytes: number, maxMs: number): void {
    const now = Date.now()
    this.#paidUntil = Math.min(now + maxMs, Math.max(now, this.#paidUntil) + Math.floor(movedBytes / BYTES_PER_MS))
    this.#safeUntil = this.#paidUntil
  }

  /** Keeps what it holds safe, and claims no more. */
  renew(): void {
    this.#claim = this.#bytes
    this.#safeUntil = Date.now() + LEASE_MS
  }

  release(): void {
    leases.delete(this)
    this.#heartbeat?.stop()
    this.#heartbeat = undefined
  }

  #lapse(): void {
    this.#hasLapsed = true
    this.release()
    this.onLapse?.()
  }
}

function busy(): ServiceError {
  return new ServiceError('busy', 'Other requests are using the memory. Try again shortly.', { 'Retry-After': '5' })
}
