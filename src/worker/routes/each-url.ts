// /v1/url?each=true: a line of JSON for each feature, made as the caller reads it.
import {
  chunksOf,
  featureAt,
  fitMap,
  jsonPieces,
  type MapOptions,
  read,
  readFeatures,
  withOverlaysRead,
  withoutRaising,
  ZetlandError,
} from '../../library.ts'
import type { Credentials } from '../access/credentials.ts'
import { shapeNotShown } from '../access/operator-resources.ts'
import { modelBytes } from '../isolate/memory.ts'
import { ServiceError } from '../problem.ts'
import type { GeometryWork } from './geometry.ts'

export const LINES_TYPE = 'application/x-ndjson'
/** A few seconds of work. */
const MAX_URLS = 10_000
/** Overlays are fitted again for each feature, and this much of them takes as long as a small feature does. */
const OVERLAY_CHARACTERS = 500
const VALUE_BYTES = 32

export function eachUrl({ options, isOperatorsKey, complete }: Credentials): GeometryWork<MapOptions> {
  return {
    name: 'each url',
    options,
    usesResource: isOperatorsKey,
    draft(whole, { feature, ...given }, notes, mustShowShape) {
      const { model, indexes } = readFeatures(whole, { feature })
      checkCount(indexes.length, String(given.overlay ?? '').length)
      const shared = withOverlaysRead(given, read)

      const resultFor = async (index: number): Promise<object> => {
        const { alone, key } = featureAt(model, index)
        try {
          const { result, showsInput } = fitMap(alone, shared, true)
          if (mustShowShape && !showsInput()) throw shapeNotShown()
          const url = await complete(result.url)
          return { ...key, ...result, url, length: url.length, warnings: [...notes, ...result.warnings] }
        } catch (error) {
          if (!(error instanceof ZetlandError || error instanceof ServiceError)) throw error
          const { code, message, minLength } = error as ZetlandError
          return {
            ...key,
            error: { code, detail: withoutRaising(message), minLength },
            warnings: [...notes, ...alone.warnings],
          }
        }
      }
      async function* lines(): AsyncGenerator<string | Uint8Array> {
        for (const index of indexes) yield* chunksOf(lineOf(await resultFor(index)))
      }
      const held = model.features.reduce((sum, { properties }) => sum + valueBytes(properties), modelBytes(model))
      return {
        // Each line is checked as it is made.
        showsShape: () => true,
        memory: { held, toFetch: 0 },
        finish: () => ({ pieces: lines(), contentType: LINES_TYPE, warnings: [], isTransient: true }),
      }
    },
  }
}

function checkCount(features: number, overlayCharacters: number): void {
  const most = Math.floor(MAX_URLS / (1 + Math.floor(overlayCharacters / OVERLAY_CHARACTERS)))
  if (features <= most) return
  const limit = `${most.toLocaleString('en-US')} features${most < MAX_URLS ? ' with overlays this long' : ''}`
  throw new ZetlandError('too-many-features', `each=true takes at most ${limit}. Split the input, or use the command.`)
}

function* lineOf(result: object): Generator<string> {
  yield* jsonPieces(result)
  yield '\n'
}

function valueBytes(value: unknown): number {
  if (typeof value === 'string') return VALUE_BYTES + value.length
  const members = typeof value === 'object' && value !== null ? Object.values(value) : []
  return members.reduce((sum, member) => sum + valueBytes(member), VALUE_BYTES)
}
