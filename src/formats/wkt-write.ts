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
import { joinPoints, pointFormatter } from './text/numbers.ts'
import { range, wrap, wrapList } from './text/pieces.ts'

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
  const line = (geometry: Geometry): Iterable<string> => wrap(prefix, wktOf(model, geometry, digits), '')
  return wrapList('', featureGeometries(model, warn), line, '', '\n')
}

/** Spelled as PostGIS spells it. */
export function* wktOf(model: Model, geometry: Geometry, digits?: number): Generator<string> {
  const { type, firstPart, endPart, geometries } = geometry
  const tag = (geometry.hasZ ? 'Z' : '') + (geometry.hasM ? 'M' : '')
  const position = pointFormatter(model, geometry, ' ', digits, '0')
  const ring = (span: Span): Iterable<string> =>
    span[0] === span[1] ? ['EMPTY'] : wrap('(', joinPoints(span, position, ','), ')')
  const hasRings = (part: number): boolean => model.partOffsets[part] < model.partOffsets[part + 1]
  const part = (index: number): Iterable<string> =>
    model.partKinds[index] === POLYGON && hasRings(index)
      ? wrapList('(', ringsOf(model, index), ring, ')')
      : ring(pointsOf(model, index))

  const isEmpty = geometries ? geometries.length === 0 : isMulti(type) ? firstPart === endPart : !hasRings(firstPart)
  yield type.toUpperCase() + (tag && ` ${tag}`) + (tag || isEmpty ? ' ' : '')
  if (isEmpty) yield 'EMPTY'
  else if (!geometries) yield* isMulti(type) ? wrapList('(', range(firstPart, endPart), part, ')') : part(firstPart)
  else yield* wrapList('(', membersOf(geometry), (member) => wktOf(model, member, digits), ')')
}
