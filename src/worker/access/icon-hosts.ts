import { checkImageOptions, type ImageOptions } from '../../library.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { misconfigured } from '../problem.ts'

/** The only hosts that a `marker-url` is fetched from. Neither a caller nor their data can add one. */
export function iconHostsOf(c: RequestContext): ImageOptions['iconHosts'] {
  const { ICON_HOSTS } = bindingsOf(c)
  try {
    return ICON_HOSTS ? checkImageOptions({ iconHosts: ICON_HOSTS }).iconHosts : undefined
  } catch (error) {
    return misconfigured(error)
  }
}
