// What the routes that take geometry share: finding it, reading it, and the terms on which the operator pays for it.
import {
  discard,
  fileOptionsOf,
  type Model,
  type OptionSchemas,
  type ReadOptions,
  readSent,
  readStored,
  ZetlandError,
} from '../../library.ts'
import { linkWarnings } from '../access/links.ts'
import { requireSamePlace, shapeNotShown, useResource } from '../access/operator-resources.ts'
import type { Query } from '../http/query.ts'
import { MAX_BODY_BYTES, SMALL_BYTES } from '../isolate/memory.ts'
import type { CachedRoute, Call, Plan, Result } from './route.ts'
import { type InputFile, LOCATION_OPTIONS, type Location, openSource } from './source.ts'

/** What a geometry route is asked. A route with a grammar of its own can make one, and pass it to another's `work`. */
export interface GeometryRequest {
  location: Location
  options: Query
}

export interface GeometryWork<Options> extends Pick<Plan, 'deliver' | 'maxSeconds'> {
  /** Tells it apart from other work with the same input and options. */
  name: unknown
  /** The name of other work whose cached answer serves just as well. */
  alternative?: string
  /** Normalised, and with no secret among them. */
  options: Options
  /** It spends the operator's key or base map. Without their consent, its draft must then show the stored shape. */
  usesResource?: boolean
  /** `warnings` are the request's own, to go before the library's. */
  draft(model: Model, options: Options, warnings: string[], mustShowShape: boolean): Draft
  /** What to give in place of a refusal, if the draft does not show the shape. It must spend nothing. */
  fallback?(model: Model, options: Options, warnings: string[]): Draft
  /** For a GET that gives no geometry, which is otherwise refused. */
  withoutGeometry?(warnings: string[]): Draft
}

/** Made at once from the model. The model is then let go, unless `finish` refers to it. */
export interface Draft {
  showsShape?(): boolean
  /** In bytes, if `finish` waits for anything: what it holds already, and what it will fetch. */
  memory?: { held: number; toFetch: number }
  finish(): Result | Promise<Result>
}

interface GeometryRoute<Options> extends Pick<CachedRoute, 'name' | 'summary' | 'replies'> {
  options: OptionSchemas
  work(call: Call, request: GeometryRequest): GeometryWork<Options> | Promise<GeometryWork<Options>>
}

/** The route /v1/NAME, by GET and POST. */
export function geometryRoute<Options extends ReadOptions>({
  work,
  options,
  ...declared
}: GeometryRoute<Options>): CachedRoute {
  return {
    ...declared,
    methods: ['GET', 'POST'],
    path: `/v1/${declared.name}`,
    access: 'link',
    limiter: 'MISS_LIMITER',
    options: { ...LOCATION_OPTIONS, ...options },
    async plan(call) {
      const { geometry, shape, ...query } = call.query
      const location = { geometry, shape } as Location
      return planGeometry(call, location, await work(call, { location, options: query }))
    },
  }
}

/** `notes` are warnings from reading the request. */
export async function planGeometry<Options extends ReadOptions>(
  call: Call,
  location: Location,
  work: GeometryWork<Options>,
  notes: string[] = [],
): Promise<Plan> {
  const { c, lease, scratch } = call
  const { mustShowShape = false } = work.usesResource ? useResource(c, location.shape) : {}
  const source = await openSource(call, location, work.options)
  const warnings = [...notes, ...linkWarnings(c), ...(source?.warnings ?? [])]
  const { withoutGeometry } = work
  const start = source ? async () => draftOf(await source.load()) : withoutGeometry && (() => withoutGeometry(warnings))
  if (!start) {
    const ways = 'POST a file, or pass geometry= or shape=. An image can do with center= and zoom= alone.'
    throw new ZetlandError('bad-option', `There is no geometry. ${ways}`)
  }
  const keyOf = (name: unknown): unknown => [name, source?.digest, work.options, warnings, mustShowShape]

  const draftOf = (file: InputFile): Draft => {
    scratch.push(file.input)
    const all = { ...file.options, ...work.options, ...(source?.join && { join: source.join }) }
    const readOptions = fileOptionsOf(all)
    // These would be applied again to the model.
    const options = { ...all, join: undefined, joinOn: undefined, numeric: undefined }
    const model = (source?.shape ? readStored : readSent)(file.input, readOptions)
    if (mustShowShape) requireSamePlace(model, readOptions, file)
    // Fitting needs the most memory, so the bytes go first.
    for (const bytes of [file.input, source?.join]) discard(bytes)
    scratch.push(model.xy, model.z, model.m)
    const draft = work.draft(model, options, warnings, mustShowShape)
    if (!mustShowShape || draft.showsShape?.()) return draft
    const refusal = shapeNotShown()
    if (!work.fallback) throw refusal
    return work.fallback(model, options, [...warnings, refusal.message])
  }

  return {
    key: keyOf(work.name),
    alternativeKey: work.alternative && keyOf(work.alternative),
    shape: source?.shape,
    deliver: work.deliver,
    maxSeconds: work.maxSeconds,
    async make() {
      const { memory, finish } = await start()
      if (memory) {
        const bytes = Math.min(MAX_BODY_BYTES, memory.held + memory.toFetch)
        // To wait for a turn is to hold the draft too, which only a small one may.
        await (memory.held <= SMALL_BYTES ? lease.resize(bytes) : lease.resizeNow(bytes))
      }
      return finish()
    },
  }
}
