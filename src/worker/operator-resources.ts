// Who may use what the operator pays for, such as a provider's key. The token or a signed link allows any use. Anyone
// else may use it only to show a stored shape, and not at all once the service has a LINK_SECRET.
import {
  discard,
  type Input,
  isWebMercator,
  type Model,
  type ReadOptions,
  readStored,
  signLink,
  ZetlandError,
} from '../library.ts'
import { isSameSecret, limitRate } from './access.ts'
import { bindingsOf, type RequestContext } from './env.ts'
import { ServiceError } from './problem.ts'
import type { Location } from './source.ts'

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
    if (!(await isSignedWith(pathname + search, LINK_SECRET))) {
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

async function isSignedWith(link: string, secret: string): Promise<boolean> {
  // With anything after the signature, what is left still holds one, and signLink refuses it.
  const expected = await signLink(link.replace(/[?&]sig=[^&]*$/, ''), secret).catch(() => '')
  return isSameSecret(link, expected)
}

/** Links can be signed before the secret is set, so that setting it breaks no page. */
export function linkWarnings(c: RequestContext): string[] {
  return c.get('link')?.isVerified === false ? ['The signature was not checked: this service has no LINK_SECRET.'] : []
}

function hasConsent(c: RequestContext): boolean {
  return c.get('hasToken') || !!c.get('link')?.isVerified
}

/** A request that may not is answered as if the operator had no such resource. */
export function mayAskForResources(c: RequestContext, { shape }: Location): boolean {
  return hasConsent(c) || shape !== undefined
}

/** Whether `useResource` would allow it, for where there is something else to fall back on. */
export function mayUseResources(c: RequestContext, location: Location): boolean {
  return hasConsent(c) || (mayAskForResources(c, location) && !bindingsOf(c).LINK_SECRET)
}

/** For a request that may ask, and is about to use one. Refuses it, or gives the condition that it must meet. */
export function useResource(c: RequestContext): { mustShowShape: boolean } {
  if (hasConsent(c)) return { mustShowShape: false }
  if (!bindingsOf(c).LINK_SECRET) return { mustShowShape: true }
  throw new ServiceError('forbidden', "This service's keys need a signed link or the token. Or pass your own key=.")
}

export function shapeNotShown(cause: string): ServiceError {
  const rule = "Without the token or a signed link, this service's keys are only for a map that shows the stored shape."
  return new ServiceError('forbidden', `${rule} ${cause}`)
}

/** Read with another precision, axis order or system, the same bytes lie elsewhere. `as` only joins the points up. */
export function requireSamePlace(
  model: Model,
  used: ReadOptions,
  stored: { input: Input; options?: ReadOptions },
): void {
  const own: ReadOptions = { ...stored.options, as: used.as, feature: undefined }
  const changed = (Object.keys(used) as (keyof ReadOptions)[]).filter((name) => used[name] !== own[name])
  if (changed.length === 0) return
  const { xy, srid, reprojection } = readStored(stored.input, own)
  const isSame =
    (srid === model.srid || !(reprojection || model.reprojection)) &&
    isWebMercator(srid) === isWebMercator(model.srid) &&
    xy.length === model.xy.length &&
    xy.every((value, at) => value === model.xy[at])
  discard(xy)
  if (!isSame) throw shapeNotShown(`It is moved by ${changed.map((name) => `${name}=`).join(' or ')}.`)
}
