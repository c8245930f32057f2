// The geometry as one file, for a request, a command or a program.
import { type Model, write } from '../../library.ts'
import type { Doc, Options, Source } from '../state/document.ts'
import { readOptionsOf } from './geometry.ts'
import { memo } from './memo.ts'

export interface Portable {
  source: Source
  reading: Options
}

/** `model` is the document's. */
export function portableOf({ sources, drawn, reading }: Doc, model: Model): Portable {
  if (sources.length === 1 && !drawn) return { source: sources[0], reading: readOptionsOf(reading) }
  return { source: asGeoJson(model), reading: {} }
}

const asGeoJson = memo((model: Model): Source => ({ content: write(model, 'geojson') }))
