// Chooses the base map for an image, from the operator's settings. A caller never names a host.
import { checkImageOptions, type ImageOptions, ZetlandError } from '../../library.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { misconfigured, ServiceError } from '../problem.ts'
import { mayUseResources } from './operator-resources.ts'

/** The options that draw on the operator's tiles, if this request is to. */
export function tilesFor(
  c: RequestContext,
  shape: string | undefined,
  { basemap, attribution }: ImageOptions,
): ImageOptions | undefined {
  const { BASEMAP_URL, BASEMAP_ATTRIBUTION } = bindingsOf(c)
  if (basemap === 'world' || basemap === 'none') return undefined
  if (BASEMAP_URL && mayUseResources(c, shape)) {
    const own = operatorsTiles(BASEMAP_URL, BASEMAP_ATTRIBUTION)
    // A caller may add a credit, but not replace this one.
    return attribution ? { ...own, attribution: `${own.attribution} · ${attribution}` } : own
  }
  if (!basemap) return undefined
  if (!BASEMAP_URL)
    throw new ZetlandError(
      'bad-option',
      'basemap is "tiles", but this service has no BASEMAP_URL; expected world or none.',
    )
  const ways = bindingsOf(c).LINK_SECRET ? 'a signed link or the token' : 'a stored shape or the token'
  throw new ServiceError('forbidden', `This service's tiles need ${ways}. Or pass basemap=world.`)
}

function operatorsTiles(tileUrl: string, attribution: string | undefined): ImageOptions {
  try {
    return checkImageOptions({ tileUrl, attribution })
  } catch (error) {
    return misconfigured(error)
  }
}
