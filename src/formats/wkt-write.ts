import {
  type Geometry,
  isMulti,
  type Model,
  POLYGON,
  pointsOf,
  ringsOf,
  type Span,
  type Warn,
} from '../geometry/model.ts'
import type { EncodeOptions, Writer } from './format.ts'
import { featureGeometries, membersOf, sridToWrite } from './simple-features.ts'
import { range, wrap, wrapList } from './text/pieces.ts'
import { PositionWriter } from './text/positions.ts'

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

export function sridPrefix(model: Model, options: EncodeOptions): string {
  const srid = sridToWrite(model, options)
  return srid ? `SRID=${srid};` : ''
}

function lines(model: Model, prefix: string, digits: number | undefined, warn: Warn): Iterable<string> {
  const wktOf = wktWriterOf(model, digits)
  const line = (geometry: Geometry): Iterable<string> => wrap(prefix, wktOf(geometry), '')
  return wrapList('', featureGeometries(model, warn), line, '', '\n')
}

/** Gives a function that writes one of the model's geometries. */
export function wktWriterOf(model: Model, digits?: number): (geometry: Geometry) => Iterable<string> {
  const positions = new PositionWriter(model, { separator: ' ', glue: ',', fillsGaps: true }, digits)
  return (geometry) => wktOf(model, geometry, positions)
}

/** Spelled as PostGIS spells it. */
function* wktOf(model: Model, geometry: Geometry, positions: PositionWriter): Generator<string> {
  const { type, firstPart, endPart, geometries } = geometry
  const tag = (geometry.hasZ ? 'Z' : '') + (geometry.hasM ? 'M' : '')
  const ring = (span: Span): Iterable<string> =>
    span[0] === span[1] ? ['EMPTY'] : positions.list(span, geometry, '(', ')')
  const hasRings = (part: number): boolean => model.partOffsets[part] < model.partOffsets[part + 1]
  const part = (index: number): Iterable<string> =>
    model.partKinds[index] === POLYGON && hasRings(index)
      ? wrapList('(', ringsOf(model, index), ring, ')')
      : ring(pointsOf(model, index))

  const isEmpty = geometries ? geometries.length === 0 : isMulti(type) ? firstPart === endPart : !hasRings(firstPart)
  yield type.toUpperCase() + (tag && ` ${tag}`) + (tag || isEmpty ? ' ' : '')
  if (isEmpty) yield 'EMPTY'
  else if (!geometries) yield* isMulti(type) ? wrapList('(', range(firstPart, endPart), part, ')') : part(firstPart)
  else yield* wrapList('(', membersOf(geometry), (member) => wktOf(model, member, positions), ')')
}
