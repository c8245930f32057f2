import {
  GEOMETRY_TYPES,
  type Geometry,
  isMulti,
  kindOf,
  type Model,
  POINT,
  POLYGON,
  pointsOf,
  ringsOf,
  type Span,
  typeOf,
  wholeGeometry,
} from '../geometry/model.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { EncodeOptions, Writer } from './format.ts'
import { featureGeometries, membersOf, sridToWrite, warnOfGaps } from './simple-features.ts'
import { wrapList } from './text/pieces.ts'
import { EWKB_FLAGS } from './wkb-read.ts'

const POINTS_PER_PIECE = 1024
const HEX_DIGITS = new TextEncoder().encode('0123456789ABCDEF')
const decoder = new TextDecoder()

/** `srid` is undefined for ISO WKB, and 0 for EWKB without one. */
type Flavour = Pick<EncodeOptions, 'digits' | 'byteOrder' | 'srid'>

export const wkbWriter = writer(false)
export const ewkbWriter = writer(true)

function writer(isExtended: boolean): Writer {
  return {
    contentType: 'text/plain; charset=utf-8',
    holds: isExtended ? ['z', 'm', 'srid'] : ['z', 'm'],
    write(model, options, warn) {
      const flavour = { ...options, srid: isExtended ? sridToWrite(model, options) : undefined }
      if (!options.binary) {
        return wrapList('', featureGeometries(model, warn), (each) => hexOf(wkbOf(model, each, flavour)), '', '\n')
      }
      const geometry = wholeGeometry(model)
      if (model.features.length > 1) warn('Binary WKB holds one geometry, so the features became one collection.')
      warnOfGaps(model, [geometry], warn)
      return wkbOf(model, geometry, flavour)
    },
  }
}

function* hexOf(pieces: Iterable<Uint8Array>): Generator<string> {
  for (const piece of pieces) {
    const chars = new Uint8Array(piece.length * 2)
    for (let at = 0; at < piece.length; at++) {
      chars[at * 2] = HEX_DIGITS[piece[at] >> 4]
      chars[at * 2 + 1] = HEX_DIGITS[piece[at] & 15]
    }
    yield decoder.decode(chars)
  }
}

function* wkbOf(model: Model, geometry: Geometry, flavour: Flavour): Generator<Uint8Array> {
  const { type, firstPart, endPart, hasZ, hasM } = geometry
  const { srid, byteOrder } = flavour
  const flags = (hasZ ? EWKB_FLAGS.z : 0) + (hasM ? EWKB_FLAGS.m : 0) + (srid ? EWKB_FLAGS.srid : 0)
  const code = GEOMETRY_TYPES.indexOf(type) + 1 + (srid === undefined ? (hasZ ? 1000 : 0) + (hasM ? 2000 : 0) : flags)
  const uint = (value: number): Uint8Array => {
    const bytes = Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24)
    return byteOrder === 'big' ? bytes.reverse() : bytes
  }
  yield Uint8Array.of(byteOrder === 'big' ? 0 : 1, ...uint(code), ...(srid ? uint(srid) : []))

  // Only the outermost geometry carries the SRID.
  const inner = { ...flavour, srid: srid && 0 }
  const kind = kindOf(type)
  if (geometry.geometries) {
    yield uint(geometry.geometries.length)
    for (const member of membersOf(geometry)) yield* wkbOf(model, member, inner)
  } else if (isMulti(type)) {
    yield uint(endPart - firstPart)
    for (let part = firstPart; part < endPart; part++) {
      yield* wkbOf(model, { type: typeOf(kind, false), firstPart: part, endPart: part + 1, hasZ, hasM }, inner)
    }
  } else if (kind === POINT) {
    const [start, end] = pointsOf(model, firstPart)
    yield* coordinates(model, geometry, start < end ? [start, end] : [-1, 0], flavour)
  } else {
    const rings = kind === POLYGON ? ringsOf(model, firstPart) : [pointsOf(model, firstPart)]
    if (kind === POLYGON) yield uint(rings.length)
    for (const ring of rings) {
      yield uint(ring[1] - ring[0])
      yield* coordinates(model, geometry, ring, flavour)
    }
  }
}

/** Point -1 stands for an empty point, which is all NaN. */
function* coordinates(model: Model, geometry: Geometry, [start, end]: Span, flavour: Flavour): Generator<Uint8Array> {
  const { hasZ, hasM } = geometry
  const pointBytes = (2 + Number(hasZ) + Number(hasM)) * 8
  for (let from = start; from < end; from += POINTS_PER_PIECE) {
    const view = new DataView(new ArrayBuffer(Math.min(POINTS_PER_PIECE, end - from) * pointBytes))
    let at = 0
    const put = (value: number): void => {
      if (start < 0) view.setBigUint64(at, 0x7ff8000000000000n, flavour.byteOrder !== 'big')
      else view.setFloat64(at, roundTo(value, flavour.digits), flavour.byteOrder !== 'big')
      at += 8
    }
    for (let point = from; at < view.byteLength; point++) {
      put(model.xy[point * 2])
      put(model.xy[point * 2 + 1])
      if (hasZ) put(model.z?.[point] || 0)
      if (hasM) put(model.m?.[point] || 0)
    }
    yield new Uint8Array(view.buffer)
  }
}
