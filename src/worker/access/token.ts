// The operator's token.
import { sha256 } from '../digest.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { ServiceError } from '../problem.ts'
import { limitRate } from './rate-limit.ts'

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
      'Storing, listing and deleting are turned off, because this service has no API_TOKEN set.',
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
