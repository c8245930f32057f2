// The geometry as one file, for a request, a command or a program.
import { isMapUrl, type Model, write } from '../../library.ts'
import type { Doc, Options, Source } from '../state/document.ts'
import { readOptionsOf } from './geometry.ts'
import { memo } from './memo.ts'

export interface Portable {
  source: Source
  reading: Options
}

/** `model` is the document's. */
export function portableOf({ sources, drawn, reading }: Doc, model: Model): Portable {
  const [source] = sources
  // A map's URL may hold a key, which is no business of this service.
  const isUrl = typeof source?.content === 'string' && isMapUrl(source.content)
  if (sources.length === 1 && !drawn && !isUrl) return { source, reading: readOptionsOf(reading) }
  return { source: asGeoJson(model), reading: {} }
}

const asGeoJson = memo((model: Model): Source => ({ content: write(model, 'geojson') }))
