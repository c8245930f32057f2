// Who may use what the operator pays for, such as a provider's key. The token or a signed link allows any use. Anyone
// else may use it only to show a stored shape, and not at all once the service has a LINK_SECRET.
import { discard, type Input, isWebMercator, type Model, type ReadOptions, readStored } from '../../library.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { ServiceError } from '../problem.ts'

/** Whether the operator vouches for the request. */
export function hasConsent(c: RequestContext): boolean {
  return c.get('hasToken') || !!c.get('link')?.isVerified
}

/** A request that may not ask is answered as if the operator had no such resource. */
export function mayAskForResources(c: RequestContext, shape: string | undefined): boolean {
  return hasConsent(c) || shape !== undefined
}

/** Whether `useResource` would allow it, for where there is something else to fall back on. */
export function mayUseResources(c: RequestContext, shape: string | undefined): boolean {
  return hasConsent(c) || (mayAskForResources(c, shape) && !bindingsOf(c).LINK_SECRET)
}

/** For a request that is about to use one. Refuses it, or gives the condition that it must meet. */
export function useResource(c: RequestContext, shape: string | undefined): { mustShowShape: boolean } {
  if (hasConsent(c)) return { mustShowShape: false }
  if (mayUseResources(c, shape)) return { mustShowShape: true }
  throw new ServiceError('forbidden', "This service's keys need a signed link or the token. Or pass your own key=.")
}

export function shapeNotShown(cause = 'It is out of view, or too faint to see.'): ServiceError {
  const rule = "Without the token or a signed link, this service's keys are only for a map that shows the stored shape."
  return new ServiceError('forbidden', `${rule} ${cause}`)
}

/** Read with another precision, axis order or system, the same bytes lie elsewhere. */
export function requireSamePlace(
  model: Model,
  used: ReadOptions,
  stored: { input: Input; options?: ReadOptions },
): void {
  // These only join the same points up, or change properties.
  const { as, groupBy, orderBy, join, joinOn, numeric } = used
  const own: ReadOptions = { ...stored.options, as, groupBy, orderBy, join, joinOn, numeric, feature: undefined }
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
