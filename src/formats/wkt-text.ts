import { type Geometry, isMulti, type Model, POLYGON, pointsOf, ringsOf, type Span } from '../geometry/model.ts'
import { membersOf } from './simple-features.ts'
import { formatNumber } from './text/numbers.ts'
import { range, wrapList } from './text/pieces.ts'
import type { PositionWriter } from './text/positions.ts'

type Positions = Pick<PositionWriter, 'list'>

/** Writes the numbers in JavaScript, for callers to which the printer's size matters more than its speed. */
export function plainWktOf(model: Model, geometry: Geometry): string {
  const list: Positions['list'] = (span, { hasZ, hasM }, open, close) => {
    const extras = [...(hasZ ? [model.z] : []), ...(hasM ? [model.m] : [])]
    const position = (point: number): string =>
      [model.xy[point * 2], model.xy[point * 2 + 1], ...extras.map((values) => values?.[point] || 0)]
        .map((value) => formatNumber(value))
        .join(' ')
    return [open + Array.from(range(...span), position) + close]
  }
  return [...wktOf(model, geometry, { list })].join('')
}

/** Spelled as PostGIS spells it. */
export function* wktOf(model: Model, geometry: Geometry, positions: Positions): Generator<string> {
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
