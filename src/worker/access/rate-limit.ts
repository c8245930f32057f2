// The limit on callers without the token.
import { bindingsOf, type RequestContext } from '../env.ts'
import { logFault } from '../log.ts'
import { ServiceError } from '../problem.ts'

/** The longest period that the rate-limit binding offers. */
const RETRY_SECONDS = '60'

export type LimiterName = 'MISS_LIMITER' | 'TILE_LIMITER'

/** Counts one piece of real work against the caller's address. A limiter that fails lets it through. */
export async function limitRate(c: RequestContext, name: LimiterName = 'MISS_LIMITER'): Promise<void> {
  const { [name]: limiter, RATE_LIMIT } = bindingsOf(c)
  if (!limiter || RATE_LIMIT === 'off' || c.get('hasToken')) return
  try {
    const { success } = await limiter.limit({ key: networkOf(c.req.header('CF-Connecting-IP') ?? 'unknown') })
    if (success) return
  } catch (error) {
    logFault('limiter', error)
    return
  }
  const message = 'Too many requests from this address were not in the cache. Try again in a minute.'
  throw new ServiceError('rate-limited', message, { 'Retry-After': RETRY_SECONDS })
}

/** One IPv6 customer has a whole /64. */
function networkOf(address: string): string {
  if (!address.includes(':')) return address
  const [head, tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean))
  return [...head, ...Array(Math.max(0, 8 - head.length - tail.length)).fill('0'), ...tail].slice(0, 4).join(':')
}
