// Chooses the key and the host for a map. The operator's secrets go only to their own host.
import { checkMapOptions, escapeKey, MAP_OPTIONS, type MapOptions, parseOptions, signMapUrl } from '../../library.ts'
import type { Bindings } from '../env.ts'
import { badSetting, checkSetting } from '../problem.ts'

export interface Credentials {
  /** With a stand-in for the key, as long as the key, so that what is cached never holds it. */
  options: MapOptions
  isCallersKey: boolean
  isOperatorsKey: boolean
  /** Whether the URL goes to the provider or the operator's tile server, and not to a host that the caller named. */
  isKnownHost: boolean
  /** Puts the real key in, and signs. */
  complete(url: string): Promise<string>
}

export function credentialsFor(query: object, env: Bindings, mayAskForKey: boolean): Credentials {
  const given = parseOptions<MapOptions>(MAP_OPTIONS, query)
  const { provider = 'google' } = given
  const ownHost = provider === 'tileserver' && env.TILESERVER_URL ? operatorsTileServer(env.TILESERVER_URL) : undefined
  const baseUrl = given.baseUrl ?? ownHost
  const isKnownHost = baseUrl === ownHost
  const operatorsKey =
    mayAskForKey && isKnownHost && !given.key
      ? env[`${provider.toUpperCase() as Uppercase<typeof provider>}_KEY`]
      : undefined
  const key = escapeKey(given.key || operatorsKey || '')
  const secret = provider === 'google' && operatorsKey ? env.GOOGLE_SIGNING_SECRET : undefined
  return {
    options: checkMapOptions({
      ...given,
      provider,
      baseUrl,
      key: 'x'.repeat(key.length) || undefined,
      signed: !!secret || given.signed || undefined,
    }),
    isCallersKey: !!given.key,
    isOperatorsKey: !!operatorsKey,
    isKnownHost,
    async complete(url) {
      const keyed = url.slice(0, url.length - key.length) + key
      return secret ? signMapUrl(keyed, secret).catch(() => Promise.reject(badSetting('GOOGLE_SIGNING_SECRET'))) : keyed
    },
  }
}

function operatorsTileServer(baseUrl: string): string | undefined {
  return checkSetting('TILESERVER_URL', () => parseOptions<MapOptions>(MAP_OPTIONS, { baseUrl }).baseUrl)
}
