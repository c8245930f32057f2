// Requests share their isolate's 128 MB. Reading and fitting never overlap, being synchronous, so what can add up is
// what requests hold while they wait: uploads, and results still being sent. Each holds a lease for that.
import { LIMITS } from '../library.ts'
import { ServiceError } from './problem.ts'

const MB = 1024 * 1024
/** Leaves room for a multipart upload's wrapping. */
export const MAX_BODY_BYTES = LIMITS.bytes + 64 * 1024
export const SMALL_BYTES = MB
/** Small requests have their own pool, so that they never wait behind a large upload. */
const POOL_BYTES = { small: 8 * MB, large: MAX_BODY_BYTES }
/** A cancelled request may never reach its `finally`, so a lease that is not renewed for this long lapses. */
export const LEASE_MS = 10_000
const MAX_WAIT_MS = 15_000
const POLL_MS = 25

const leases = new Set<Lease>()

export class Lease {
  /** Drops what the lease was for, if it lapses. It may run during another request, so it must do no I/O. */
  onLapse?: () => void
  #bytes = 0
  #renewedAt = 0

  /** Waits its turn. Polling, because a Worker may not resume one request from another. */
  async resize(bytes: number): Promise<void> {
    for (let waited = 0; !this.tryResize(bytes); waited += POLL_MS) {
      if (waited >= MAX_WAIT_MS) throw busy()
      await new Promise((resolve) => setTimeout(resolve, POLL_MS))
    }
  }

  tryResize(bytes: number): boolean {
    this.renew()
    let used = bytes
    for (const other of leases) {
      if (this.#renewedAt - other.#renewedAt > LEASE_MS) {
        other.release()
        other.onLapse?.()
      } else if (other !== this && other.#bytes > SMALL_BYTES === bytes > SMALL_BYTES) {
        used += other.#bytes
      }
    }
    if (used > POOL_BYTES[bytes > SMALL_BYTES ? 'large' : 'small']) return false
    this.#bytes = bytes
    leases.add(this)
    return true
  }

  renew(): void {
    this.#renewedAt = Date.now()
    if (this.#bytes > 0) leases.add(this)
  }

  release(): void {
    leases.delete(this)
  }
}

export function busy(): ServiceError {
  return new ServiceError('busy', 'Other large requests are using the memory. Try again shortly.', {
    'Retry-After': '5',
  })
}
