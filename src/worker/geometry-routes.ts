import {
  CONVERT_OPTIONS,
  type ConvertOptions,
  checkConvertOptions,
  convert,
  INSPECT_OPTIONS,
  type Inspection,
  type InspectOptions,
  inspect,
  MAP_OPTIONS,
  type MapUrl,
  type OptionSchemas,
  parseOptions,
  previewMap,
  staticMapUrl,
  ZetlandError,
} from '../library.ts'
import { answer, respond } from './answer.ts'
import { type Credentials, credentialsFor } from './credentials.ts'
import { sha256 } from './digest.ts'
import { bindingsOf, type RequestContext } from './env.ts'
import { LOCATION_OPTIONS, queryOf } from './query.ts'
import type { Location } from './source.ts'

export interface GeometryRoute {
  summary: string
  options: OptionSchemas
  reply: 'url' | 'redirect' | 'svg' | 'file' | 'inspection'
  handle(c: RequestContext): Promise<Response>
}

type Handler = (c: RequestContext, location: Location, query: Record<string, string>) => Promise<Response>

function route(summary: string, own: OptionSchemas, reply: GeometryRoute['reply'], handler: Handler): GeometryRoute {
  const options = { ...LOCATION_OPTIONS, ...own }
  return {
    summary,
    options,
    reply,
    handle(c) {
      const { geometry, shape, ...query } = queryOf(c, options)
      return handler(c, { geometry, shape }, query)
    },
  }
}

export const GEOMETRY_ROUTES: Record<string, GeometryRoute> = {
  url: route('The most faithful static-map URL that fits', MAP_OPTIONS, 'url', mapUrl(false)),
  map: route('A redirect to that URL, for an img element', MAP_OPTIONS, 'redirect', mapUrl(true)),
  preview: route('An SVG of what that URL draws, over the original', MAP_OPTIONS, 'svg', preview),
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
  return credentialsFor(query, bindingsOf(c), c.get('hasToken') || location.shape !== undefined)
}

function mapUrl(redirects: boolean): Handler {
  return async (c, location, query) => {
    const { options, complete, isCallersKey, isKnownHost } = credentialsOf(c, location, query)
    if (redirects && !isKnownHost) {
      const message =
        "/v1/map redirects only to a provider or to this service's own tile server. Use /v1/url with baseUrl."
      throw new ZetlandError('bad-option', message)
    }
    const answered = await answer(c, {
      name: 'url',
      location,
      options,
      run(model, all, notes) {
        const result = staticMapUrl(model, all)
        const warnings = [...notes, ...result.warnings]
        return { pieces: [JSON.stringify({ ...result, warnings })], contentType: 'application/json', warnings }
      },
    })
    if (!redirects && !options.key) return respond(c, answered)

    const result: MapUrl = JSON.parse(new TextDecoder().decode(answered.body as Uint8Array))
    const url = await complete(result.url)
    const tag = options.key ? await sha256(answered.tag + url) : answered.tag
    const body = new TextEncoder().encode(redirects ? '' : JSON.stringify({ ...result, url, length: url.length }))
    return respond(c, { ...answered, tag, body }, { isPrivate: isCallersKey, redirectTo: redirects ? url : undefined })
  }
}

async function preview(c: RequestContext, location: Location, query: object): Promise<Response> {
  const { options, isCallersKey } = credentialsOf(c, location, query)
  const answered = await answer(c, {
    name: 'preview',
    location,
    options,
    run(model, all, notes) {
      const { svg, warnings } = previewMap(model, all)
      return { pieces: [svg], contentType: 'image/svg+xml', warnings: [...notes, ...warnings] }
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
        const converted = convert(model, all)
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
      const { features, warnings } = inspect(model, all)
      return {
        pieces: inspectionJson({ features, warnings: [...notes, ...warnings] }),
        contentType: 'application/json',
        warnings: [],
      }
    },
  })
  return respond(c, answered)
}

function* inspectionJson({ features, warnings }: Inspection): Generator<string> {
  yield '{"features":['
  for (const [index, feature] of features.entries()) yield (index > 0 ? ',' : '') + JSON.stringify(feature)
  yield `],"warnings":${JSON.stringify(warnings)}}`
}
