import type { Geometry, Model, Warn } from '../geometry/model.ts'
import type { EncodeOptions, Writer } from './format.ts'
import { featureGeometries, sridToWrite } from './simple-features.ts'
import { wrap, wrapList } from './text/pieces.ts'
import { PositionWriter } from './text/positions.ts'
import { wktOf } from './wkt-text.ts'

export const wktWriter: Writer = {
  contentType: 'text/plain; charset=utf-8',
  holds: ['z', 'm'],
  write: (model, { digits }, warn) => lines(model, '', digits, warn),
}

export const ewktWriter: Writer = {
  ...wktWriter,
  holds: ['z', 'm', 'srid'],
  write: (model, options, warn) => lines(model, sridPrefix(model, options), options.digits, warn),
}

function sridPrefix(model: Model, options: EncodeOptions): string {
  const srid = sridToWrite(model, options)
  return srid ? `SRID=${srid};` : ''
}

function lines(model: Model, prefix: string, digits: number | undefined, warn: Warn): Iterable<string> {
  const write = wktWriterOf(model, digits)
  const line = (geometry: Geometry): Iterable<string> => wrap(prefix, write(geometry), '')
  return wrapList('', featureGeometries(model, warn), line, '', '\n')
}

/** Gives a function that writes one of the model's geometries. */
export function wktWriterOf(model: Model, digits?: number): (geometry: Geometry) => Iterable<string> {
  const positions = new PositionWriter(model, { separator: ' ', glue: ',', fillsGaps: true }, digits)
  return (geometry) => wktOf(model, geometry, positions)
}
