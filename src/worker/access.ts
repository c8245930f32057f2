// Who may do what: the token, and the limit on those without it.
import { sha256 } from './digest.ts'
import { bindingsOf, type RequestContext } from './env.ts'
import { logFault } from './log.ts'
import { ServiceError } from './problem.ts'

/** The longest period that the rate-limit binding offers. */
const RETRY_SECONDS = '60'
const CHALLENGE = { 'WWW-Authenticate': 'Bearer' }

/** A wrong token is refused, not ignored, so that the caller learns of it. Other schemes belong to a proxy in front. */
export async function checkToken(c: RequestContext): Promise<void> {
  const given = /^Bearer +(.*)$/i.exec(c.req.header('Authorization') ?? '')?.[1]
  const { API_TOKEN } = bindingsOf(c)
  c.set('hasToken', false)
  if (given === undefined || !API_TOKEN) return
  if (!(await isSameSecret(given, API_TOKEN))) {
    await limitRate(c)
    throw new ServiceError('unauthorized', "The Bearer token is not this service's API_TOKEN.", CHALLENGE)
  }
  c.set('hasToken', true)
}

export function requireToken(c: RequestContext): void {
  if (!bindingsOf(c).API_TOKEN) {
    throw new ServiceError(
      'forbidden',
      'Storing and deleting are turned off, because this service has no API_TOKEN set.',
    )
  }
  if (!c.get('hasToken'))
    throw new ServiceError('unauthorized', 'Send the header "Authorization: Bearer <API_TOKEN>".', CHALLENGE)
}

/** Digests have one length whatever the secrets' are, and every character of them is compared. */
export async function isSameSecret(given: string, expected: string): Promise<boolean> {
  const [a, b] = await Promise.all([sha256(given), sha256(expected)])
  let difference = 0
  for (let at = 0; at < a.length; at++) difference |= a.charCodeAt(at) ^ b.charCodeAt(at)
  return difference === 0
}

/** Counts one piece of real work against the caller's address. A limiter that fails lets it through. */
export async function limitRate(
  c: RequestContext,
  name: 'MISS_LIMITER' | 'TILE_LIMITER' = 'MISS_LIMITER',
): Promise<void> {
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
