// Signed links, which carry the operator's consent.
import { anyText, isIgnored, type OptionSchemas, option, signLink, ZetlandError } from '../../library.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { ServiceError } from '../problem.ts'
import { limitRate } from './rate-limit.ts'
import { isSameSecret } from './token.ts'

/** What `signLink` adds. */
export const LINK_OPTIONS: OptionSchemas = {
  expires: option('When a signed link stops working, in seconds since 1970.', anyText),
  sig: option("A signed link's signature. It comes last.", anyText),
}

/** A link that is altered or has expired is refused whatever it asks for, so that the caller learns of it. */
export async function checkLink(c: RequestContext): Promise<void> {
  const { url } = c.req
  if (!/[?&](sig|expires)=/.test(url)) return
  const { pathname, search, searchParams } = new URL(url)
  if (!searchParams.has('sig'))
    throw new ServiceError('forbidden', 'The link has expires= but no sig=. Make it with signLink.')
  if (c.get('hasToken')) return

  const { LINK_SECRET } = bindingsOf(c)
  if (LINK_SECRET) {
    if (!(await isSignedWith(pathname, search, LINK_SECRET))) {
      await limitRate(c)
      throw new ServiceError(
        'forbidden',
        'The signature does not match. A signed link must be used exactly as it was made.',
      )
    }
    if (c.req.method === 'POST')
      throw new ServiceError('forbidden', 'A signature does not cover a body, so a signed link cannot be POSTed to.')
  }
  const expiry = searchParams.get('expires') ?? undefined
  if (expiry !== undefined && !/^\d{1,11}$/.test(expiry))
    throw new ZetlandError('bad-option', 'expires is not valid; expected whole seconds since 1970.')
  const expires = expiry === undefined ? undefined : Number(expiry)
  if (expires !== undefined && expires * 1000 <= Date.now())
    throw new ServiceError('forbidden', `The link expired at ${new Date(expires * 1000).toISOString()}.`)
  c.set('link', { isVerified: !!LINK_SECRET, expires })
}

/** Parameters that are ignored may have been there when the link was signed, or may have been added anywhere since. */
async function isSignedWith(path: string, search: string, secret: string): Promise<boolean> {
  const matters = (parameter: string): boolean => parameter !== '' && !isIgnored(parameter.split('=')[0])
  const parameters = search.slice(1).split('&')
  const upToLast = parameters.slice(0, parameters.findLastIndex(matters) + 1)
  for (const query of new Set([upToLast.join('&'), parameters.filter(matters).join('&')])) {
    const link = `${path}?${query}`
    // With anything else after the signature, what is left still holds one, and signLink refuses it.
    const expected = await signLink(link.replace(/[?&]sig=[^&]*$/, ''), secret).catch(() => '')
    if (await isSameSecret(link, expected)) return true
  }
  return false
}

/** Links can be signed before the secret is set, so that setting it breaks no page. */
export function linkWarnings(c: RequestContext): string[] {
  return c.get('link')?.isVerified === false ? ['The signature was not checked: this service has no LINK_SECRET.'] : []
}
