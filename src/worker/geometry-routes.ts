import {
  CONVERT_OPTIONS,
  type ConvertOptions,
  checkConvertOptions,
  checkMapOptions,
  convert,
  INSPECT_OPTIONS,
  type InspectOptions,
  inspectEach,
  jsonPieces,
  MAP_OPTIONS,
  type MapUrl,
  type OptionSchemas,
  PROVIDERS,
  parseOptions,
  SERVED_IMAGE_OPTIONS,
  showsOverlay,
  staticMapUrl,
  unmeasuredMap,
  wrapList,
  ZetlandError,
} from '../library.ts'
import { answer } from './answer.ts'
import { type Credentials, credentialsFor } from './credentials.ts'
import { sha256 } from './digest.ts'
import { bindingsOf, type RequestContext } from './env.ts'
import { image } from './image-route.ts'
import { checkLink, mayAskForResources, shapeNotShown, useResource } from './operator-resources.ts'
import { LINK_OPTIONS, LOCATION_OPTIONS, queryOf } from './query.ts'
import { MAX_REDIRECT_URL, redirect, respond } from './respond.ts'
import type { Location } from './source.ts'

export interface GeometryRoute {
  summary: string
  options: OptionSchemas
  reply: 'url' | 'redirect' | 'svg' | 'png' | 'file' | 'inspection'
  handle(c: RequestContext): Promise<Response>
}

type Handler = (c: RequestContext, location: Location, query: Record<string, string>) => Promise<Response>

function route(summary: string, own: OptionSchemas, reply: GeometryRoute['reply'], handler: Handler): GeometryRoute {
  const options = { ...LOCATION_OPTIONS, ...own, ...LINK_OPTIONS }
  return {
    summary,
    options,
    reply,
    async handle(c) {
      await checkLink(c)
      const { geometry, shape, sig: _sig, expires: _expires, ...query } = queryOf(c, options)
      return handler(c, { geometry, shape }, query)
    },
  }
}

export const GEOMETRY_ROUTES: Record<string, GeometryRoute> = {
  url: route('The most faithful static-map URL that fits', MAP_OPTIONS, 'url', mapUrl(false)),
  map: route('A redirect to that URL, for an img element', MAP_OPTIONS, 'redirect', mapUrl(true)),
  preview: route('An SVG of what that URL draws, over the original', MAP_OPTIONS, 'svg', preview),
  image: route('The map itself, as a PNG', SERVED_IMAGE_OPTIONS, 'png', image),
  convert: route('The geometry in the format that `to` names', CONVERT_OPTIONS, 'file', conversion({})),
  encode: route('As convert, with to=polyline as the default', CONVERT_OPTIONS, 'file', conversion({ to: 'polyline' })),
  decode: route(
    'As convert, from a polyline to GeoJSON by default',
    CONVERT_OPTIONS,
    'file',
    conversion({ from: 'polyline', to: 'geojson' }),
  ),
  inspect: route('Counts and measures for each feature', INSPECT_OPTIONS, 'inspection', inspection),
}

function credentialsOf(c: RequestContext, location: Location, query: object): Credentials {
  return credentialsFor(query, bindingsOf(c), mayAskForResources(c, location))
}

function mapUrl(redirects: boolean): Handler {
  return async (c, location, query) => {
    const { options, complete, isOperatorsKey, isKnownHost } = credentialsOf(c, location, query)
    if (redirects && !isKnownHost) {
      const message =
        "/v1/map redirects only to a provider or to this service's own tile server. Use /v1/url with baseUrl."
      throw new ZetlandError('bad-option', message)
    }
    const { mustShowShape = false } = isOperatorsKey ? useResource(c) : {}
    const isTooLong = redirects && PROVIDERS[options.provider ?? 'google'].maxLength > MAX_REDIRECT_URL
    const answered = await answer(c, {
      ...(redirects ? { name: 'map', alternative: 'url' } : { name: 'url' }),
      location,
      options: isTooLong ? checkMapOptions({ maxLength: MAX_REDIRECT_URL, ...options }) : options,
      mustShowShape,
      run(model, all, notes) {
        const result = redirects ? unmeasuredMap(model, all) : staticMapUrl(model, all)
        if (mustShowShape && !showsOverlay(result.url, all))
          throw shapeNotShown('It is out of view, or too faint to see.')
        const warnings = [...notes, ...result.warnings]
        return { pieces: [JSON.stringify({ ...result, warnings })], contentType: 'application/json', warnings }
      },
    })
    if (!redirects && !options.key) return respond(c, answered)

    const result: MapUrl = JSON.parse(new TextDecoder().decode(answered.body as Uint8Array))
    const url = await complete(result.url)
    const tag = options.key ? await sha256(answered.tag + url) : answered.tag
    const delivery = { isPrivate: !!options.key }
    if (redirects) return redirect(c, { ...answered, tag }, url, result.warnings, delivery)
    const body = new TextEncoder().encode(JSON.stringify({ ...result, url, length: url.length }))
    return respond(c, { ...answered, tag, body }, delivery)
  }
}

async function preview(c: RequestContext, location: Location, query: object): Promise<Response> {
  const { options, isCallersKey } = credentialsOf(c, location, query)
  const answered = await answer(c, {
    name: 'preview',
    location,
    options,
    run(model, all, notes) {
      const { preview, warnings } = unmeasuredMap(model, all)
      return { pieces: [preview()], contentType: 'image/svg+xml', warnings: [...notes, ...warnings] }
    },
  })
  return respond(c, answered, { isPrivate: isCallersKey })
}

function conversion({ from, to }: ConvertOptions): Handler {
  return async (c, location, query) => {
    // A stored shape has read options of its own, which a route's default must not override.
    const defaults = location.shape === undefined ? { from, to } : { to }
    const answered = await answer(c, {
      name: 'convert',
      location,
      options: checkConvertOptions({ ...defaults, ...query }),
      run(model, all, notes) {
        const converted = convert(model, all, true)
        return { ...converted, warnings: [...notes, ...converted.warnings] }
      },
    })
    return respond(c, answered)
  }
}

async function inspection(c: RequestContext, location: Location, query: object): Promise<Response> {
  const answered = await answer(c, {
    name: 'inspect',
    location,
    options: parseOptions<InspectOptions>(INSPECT_OPTIONS, query),
    run(model, all, notes) {
      return { pieces: inspectionJson(inspectEach(model, all), notes), contentType: 'application/json', warnings: [] }
    },
  })
  return respond(c, answered)
}

function* inspectionJson({ features, warnings }: ReturnType<typeof inspectEach>, notes: string[]): Generator<string> {
  yield* wrapList('{"features":[', features, (feature) => jsonPieces(feature), ']')
  yield `,"warnings":${JSON.stringify([...notes, ...warnings])}}`
}
