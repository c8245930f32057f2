import { parseOptions } from './api/options.ts'
import { READ_OPTIONS } from './api/schemas.ts'
import { unlessRefused, ZetlandError } from './errors.ts'
import type { ReadOptions } from './formats/format.ts'
import { GIS } from './formats/gis/index.ts'
import { type Input, readModel } from './formats/read.ts'
import type { Model } from './geometry/model.ts'

/** A stored file must open for ever. Release 0.1 took some lists of words for polylines, which `read` no longer does. */
export function readStored(input: Input, options: ReadOptions): Model {
  try {
    return read(input, options)
  } catch (error) {
    if (!(error instanceof ZetlandError && error.code === 'unknown-format') || options.from) throw error
    for (const from of ['polyline', 'flexpolyline'] as const) {
      const model = unlessRefused(() => read(input, { ...options, from }))
      if (model)
        return { ...model, warnings: ['The file looks like words, but was stored as polylines.', ...model.warnings] }
    }
    throw error
  }
}

/** For a file that is sent to the service. */
export function readSent(input: Input, options: ReadOptions): Model {
  return readModel(input, { ...parseOptions<ReadOptions>(READ_OPTIONS, options), gis: GIS, isSent: true })
}

function read(input: Input, options: ReadOptions): Model {
  return readModel(input, { ...parseOptions<ReadOptions>(READ_OPTIONS, options), gis: GIS, isStored: true })
}
