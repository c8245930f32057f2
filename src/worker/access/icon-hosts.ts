import { checkImageOptions, type ImageOptions } from '../../library.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { checkSetting } from '../problem.ts'

/** The only hosts that a `marker-url` is fetched from. Neither a caller nor their data can add one. */
export function iconHostsOf(c: RequestContext): ImageOptions['iconHosts'] {
  const { ICON_HOSTS } = bindingsOf(c)
  return ICON_HOSTS
    ? checkSetting('ICON_HOSTS', () => checkImageOptions({ iconHosts: ICON_HOSTS }).iconHosts)
    : undefined
}
