// A provider's URL: the whole geometry, and the same length spent in two ways.
import { type MapPreview, type Model, PROVIDERS, type ProviderName, previewMap } from '../../library.ts'
import type { Doc, Options } from '../state/document.ts'
import { filled, geometryOf } from './geometry.ts'
import { attempt, memo, type Outcome } from './memo.ts'
import { lookOf } from './picture.ts'

/** The most that `maxLength` may be. */
const UNLIMITED = 1_000_000

export interface Original extends Pick<MapPreview, 'svg' | 'points' | 'rings'> {
  /** Absent if the provider takes so many shapes or points at no length. */
  length?: number
}

export function limitOf({ url }: Doc): number {
  return PROVIDERS[url.provider as ProviderName].maxLength
}

/** The length is cut to the provider's limit here, and stays in the document as it was typed. */
export function urlOptionsOf(doc: Doc): Options {
  const { provider, maxLength, key, baseUrl } = doc.url
  return filled({
    provider,
    maxLength: Number(maxLength) > limitOf(doc) ? String(limitOf(doc)) : maxLength,
    ...lookOf(doc),
    key,
    ...(provider === 'tileserver' && { baseUrl }),
  })
}

function derived<T>(
  derive: (model: Model, options: Options) => T,
  leftOut: object = {},
): (doc: Doc) => Outcome<T> | undefined {
  const kept = memo((model: Model, options: string) => attempt(() => derive(model, JSON.parse(options))))
  return (doc) => {
    const { model, error } = geometryOf(doc)
    return model && !error ? kept(model, JSON.stringify({ ...urlOptionsOf(doc), ...leftOut })) : undefined
  }
}

export const bestOf = derived(previewMap)
export const everyNthOf = derived((model, options) => previewMap(model, { ...options, method: 'nth' }))
/** It is the slowest to make, and the length does not change it. */
export const originalOf = derived(drawWhole, { maxLength: undefined })

function drawWhole(model: Model, options: Options): Original {
  const { value, error } = attempt(() => previewMap(model, { ...options, maxLength: UNLIMITED, every: 1 }))
  if (value) return value
  if (error.code !== 'budget-too-small') throw error
  // The picture is made for a provider that limits no counts, and has a like view.
  const { provider, baseUrl: _baseUrl, ...look } = options
  const padding = provider === 'mapbox' ? 12 : undefined
  const like = provider === 'google' || provider === 'tileserver' ? options : { ...look, provider: 'maptiler', padding }
  return { ...previewMap(model, { ...(like as object), maxLength: UNLIMITED }), length: error.minLength }
}
