// Static-map URLs: as JSON or text, as a redirect, and as a preview.
import {
  checkMapOptions,
  fitMap,
  flag,
  MAP_OPTIONS,
  type MapOptions,
  type MapUrl,
  oneOf,
  option,
  PROVIDERS,
  parseOptions,
  read,
  withOverlaysRead,
  ZetlandError,
} from '../../library.ts'
import { type Credentials, credentialsFor } from '../access/credentials.ts'
import { mayAskForResources } from '../access/operator-resources.ts'
import { sha256 } from '../digest.ts'
import { bindingsOf } from '../env.ts'
import { type Answer, MAX_REDIRECT_URL, redirect, respond } from '../http/respond.ts'
import { eachUrl, LINES_TYPE } from './each-url.ts'
import { type GeometryRequest, type GeometryWork, geometryRoute } from './geometry.ts'
import type { Call } from './route.ts'

const REPLY_OPTIONS = {
  each: option('Streams a line of JSON for each feature, with its own URL.', flag),
  reply: option('text gives the URL alone. Default: json.', oneOf(['json', 'text'])),
}

export const url = geometryRoute({
  name: 'url',
  summary: 'The most faithful static-map URL that fits',
  options: { ...MAP_OPTIONS, ...REPLY_OPTIONS },
  replies: { 200: { description: 'The URL', json: 'MapUrl', types: ['text/plain', LINES_TYPE] } },
  work(call, { location, options: { each: eachText, reply: replyText, ...options } }) {
    const { each, reply } = parseOptions<{ each?: boolean; reply?: 'json' | 'text' }>(REPLY_OPTIONS, {
      each: eachText,
      reply: replyText,
    })
    if (each && reply === 'text') throw new ZetlandError('bad-option', 'Give only one of each=true and reply=text.')
    const credentials = credentialsOf(call, { location, options })
    if (each) return eachUrl(credentials)
    return {
      ...fitting(credentials, true),
      name: 'url',
      async deliver(cached) {
        if (reply !== 'text' && !credentials.options.key) return respond(call.c, cached)
        const { answer, result } = await completed(cached, credentials, reply)
        const [text, contentType] =
          reply === 'text' ? [result.url, 'text/plain; charset=utf-8'] : [JSON.stringify(result), answer.contentType]
        return respond(call.c, { ...answer, contentType, body: new TextEncoder().encode(text) })
      },
    }
  },
})

export const map = geometryRoute({
  name: 'map',
  summary: 'A redirect to the static-map URL that fits, for an img element',
  options: MAP_OPTIONS,
  replies: { 302: { description: 'The map is at Location' } },
  work(call, request) {
    const credentials = credentialsOf(call, request)
    const { options, isKnownHost } = credentials
    if (!isKnownHost) {
      const message =
        "/v1/map redirects only to a provider or to this service's own tile server. Use /v1/url with baseUrl."
      throw new ZetlandError('bad-option', message)
    }
    const isTooLong = PROVIDERS[options.provider ?? 'google'].maxLength > MAX_REDIRECT_URL
    return {
      ...fitting(credentials, false),
      name: 'map',
      alternative: 'url',
      options: isTooLong ? checkMapOptions({ maxLength: MAX_REDIRECT_URL, ...options }) : options,
      async deliver(cached) {
        const { answer, result } = await completed(cached, credentials)
        return redirect(call.c, answer, result.url, result.warnings)
      },
    }
  },
})

export const preview = geometryRoute({
  name: 'preview',
  summary: 'An SVG of what the static-map URL that fits draws, over the original',
  options: MAP_OPTIONS,
  replies: { 200: { description: 'The picture', types: ['image/svg+xml'] } },
  work(call, request) {
    const { options, isCallersKey } = credentialsOf(call, request)
    return {
      name: 'preview',
      options,
      draft(model, all, notes) {
        const { preview, result } = fitMap(model, withOverlaysRead(all, read), false)
        return {
          finish: () => ({
            pieces: [preview()],
            contentType: 'image/svg+xml',
            warnings: [...notes, ...result.warnings],
          }),
        }
      },
      deliver: (answer) => respond(call.c, { ...answer, isPrivate: isCallersKey }),
    }
  },
})

function credentialsOf({ c }: Call, { location, options }: GeometryRequest): Credentials {
  return credentialsFor(options, bindingsOf(c), mayAskForResources(c, location.shape))
}

function fitting(
  { options, isOperatorsKey }: Credentials,
  isMeasured: boolean,
): Omit<GeometryWork<MapOptions>, 'name'> {
  return {
    options,
    usesResource: isOperatorsKey,
    draft(model, all, notes) {
      const { result, showsInput } = fitMap(model, withOverlaysRead(all, read), isMeasured)
      const warnings = [...notes, ...result.warnings]
      return {
        showsShape: showsInput,
        finish: () => ({
          pieces: [JSON.stringify({ ...result, warnings })],
          contentType: 'application/json',
          warnings,
        }),
      }
    },
  }
}

/** The cached result with the real key in it, and an answer that is marked and tagged to suit. */
async function completed(
  cached: Answer,
  { options, complete }: Credentials,
  form = 'json',
): Promise<{ answer: Answer; result: MapUrl }> {
  const result: MapUrl = JSON.parse(new TextDecoder().decode(cached.body as Uint8Array))
  const url = await complete(result.url)
  const tag = options.key || form !== 'json' ? await sha256(cached.tag + form + url) : cached.tag
  return { answer: { ...cached, tag, isPrivate: !!options.key }, result: { ...result, url, length: url.length } }
}
