import { ZetlandError } from '../errors.ts'
import type { Dimensions, ModelBuilder } from '../geometry/builder.ts'
import {
  GEOMETRY_TYPES,
  type Geometry,
  type GeometryType,
  isMulti,
  kindOf,
  POINT,
  POLYGON,
  typeOf,
} from '../geometry/model.ts'
import { checkDepth } from '../limits.ts'
import type { Reader } from './format.ts'
import { type GeometryParser, readRecords } from './records.ts'
import { headOf } from './text/encoding.ts'
import { errorAt, unexpected } from './text/error-place.ts'
import { CURVE_TYPES, SURFACE_TYPES, unsupportedType } from './wkt-read.ts'

export const EWKB_FLAGS = { z: 0x80000000, m: 0x40000000, srid: 0x20000000 } as const
/** A byte order and a type code, with the prefix that psql or SQL Server puts before hex. */
export const STARTS_AS_HEX_WKB = /^["']?(\\{1,2}x|0x)?(01[\da-f]{4}00[\da-f]0|00[\da-f]000[\da-f]{4})[\da-f]{8}/i
/** MySQL's own form: four bytes of SRID, then WKB with the longitude first. */
const MYSQL = /^[\da-f]{4}0[\da-f]00010[1-7]000000[\da-f]{8}/i
/** What other databases give for a geometry column that is selected as it is. */
const PRIVATE_FORMS: [pattern: RegExp, database: string, asText: string][] = [
  [/^4750000[\da-f]{25}/i, 'GeoPackage', 'ST_AsText(geom)'],
  [/^0001[\da-f]{72}7c/i, 'SpatiaLite', 'AsText(geom)'],
  [/^[\da-f]{4}0[\da-f]000[12][0-2][4-7c-f][\da-f]{32}/i, 'SQL Server', 'geom.STAsText()'],
]
const HEX_PREFIX = /^["']?(\\{1,2}x|0x)?/i
const STARTS_AS_RECORD = new RegExp(`${STARTS_AS_HEX_WKB.source}|${HEX_PREFIX.source}${MYSQL.source.slice(1)}`, 'i')
/** SpatiaLite marks each member of a collection with this, in place of a byte order. */
const MEMBER_MARK = 0x69
const HEAD_BYTES = 48

const OTHER_TYPES = [...CURVE_TYPES, 'CURVE', 'SURFACE', ...SURFACE_TYPES]
const NIBBLE_OF_CHAR = Int8Array.from({ length: 256 }, (_, code) => {
  const nibble = Number.parseInt(String.fromCharCode(code), 16)
  return Number.isNaN(nibble) ? -1 : nibble
})

export function startsAsDatabaseHex(text: string): boolean {
  return isDatabaseForm(text.slice(0, HEAD_BYTES * 2).replace(HEX_PREFIX, ''))
}

function isDatabaseForm(hex: string): boolean {
  return MYSQL.test(hex) || PRIVATE_FORMS.some(([pattern]) => pattern.test(hex))
}

/** Whether it is WKB, or a database's own form, whose zeros no text has in those places. */
export function isBinaryWkb(bytes: Uint8Array): boolean {
  return hasWkbHeader(bytes) || (bytes.subarray(0, 4).includes(0) && isDatabaseForm(hexOf(bytes)))
}

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes.subarray(0, HEAD_BYTES), (byte) => byte.toString(16).padStart(2, '0')).join('')
}

/** A byte order, then a type code whose third-highest byte is always zero. No text starts that way. */
function hasWkbHeader(bytes: Uint8Array): boolean {
  if (bytes.length < 5 || bytes[0] > 1) return false
  const [flags, zero, low] = bytes[0] ? [bytes[4], bytes[3], bytes[1]] : [bytes[1], bytes[2], bytes[4]]
  return zero === 0 && (flags & 0x1f) === 0 && low !== 0 && (bytes[0] === 1 || flags !== 0x20 || bytes[3] === 0)
}

/** WKB or EWKB in either byte order: binary, or hex with any white space. Geometries may follow one another. */
export const readWkb: Reader = (bytes, builder) => {
  const parser = new WkbParser(bytes, builder)
  if (!isBinaryWkb(bytes)) return readRecords(bytes, parser, builder, STARTS_AS_RECORD)
  do builder.addFeature({ geometry: parser.next() })
  while (!parser.isAtEnd())
}

export class WkbParser implements GeometryParser {
  at = 0
  readonly #bytes: Uint8Array
  readonly #builder: ModelBuilder
  readonly #isHex: boolean
  readonly #word = new Uint8Array(8)
  readonly #view = new DataView(this.#word.buffer)
  #isLittleEndian = true

  constructor(bytes: Uint8Array, builder: ModelBuilder) {
    this.#bytes = bytes
    this.#builder = builder
    this.#isHex = bytes[0] > 1 && !isBinaryWkb(bytes)
  }

  next(): Geometry {
    this.isAtEnd()
    const rest = this.#bytes.subarray(this.at)
    const text = this.#isHex ? headOf(rest, HEAD_BYTES * 2) : hexOf(rest)
    const hex = text.replace(HEX_PREFIX, '')
    this.at += text.length - hex.length
    if (MYSQL.test(hex)) {
      this.#builder.setSrid(this.#take(4).getInt32(0, true))
      return this.#geometry(1)
    }
    const [, database, asText] = PRIVATE_FORMS.find(([pattern]) => pattern.test(hex)) ?? []
    if (!database) return this.#geometry(1)
    const message = `The input is ${database}'s own binary form, not WKB. Select ${asText} instead, for WKT.`
    throw new ZetlandError('unsupported-format', message, { offset: this.at })
  }

  isAtEnd(): boolean {
    const isFiller = (byte: number): boolean => byte <= 0x20 || byte === 0x22 || byte === 0x27
    while (this.#isHex && isFiller(this.#bytes[this.at])) this.at++
    return this.at >= this.#bytes.length
  }

  #geometry(depth: number, required?: GeometryType): Geometry {
    checkDepth(depth)
    const builder = this.#builder
    const start = this.at
    const { type, ...dimensions } = this.#header(depth > 1 || required !== undefined)
    if (required && type !== required) throw this.#error(start, `expected a ${required} but found a ${type}`)
    const firstPart = builder.partCount
    const kind = kindOf(type)
    if (type === 'GeometryCollection') {
      const members: Geometry[] = []
      for (let left = this.#uint(); left > 0; left--) {
        builder.countMember()
        members.push(this.#geometry(depth + 1))
      }
      return { ...builder.collection(members, firstPart), ...(members.length === 0 && dimensions) }
    }
    if (isMulti(type)) {
      for (let left = this.#uint(); left > 0; left--) this.#geometry(depth, typeOf(kind, false))
    } else if (kind === POLYGON) {
      for (let left = this.#uint(); left > 0; left--) builder.addRing(this.#points(this.#uint(), dimensions, false))
      builder.endPart(kind)
    } else {
      builder.addPart(kind, this.#points(kind === POINT ? 1 : this.#uint(), dimensions, kind === POINT))
    }
    return builder.geometry(type, firstPart, dimensions)
  }

  #header(isMember: boolean): { type: GeometryType } & Dimensions {
    const start = this.at
    const order = this.#take(1).getUint8(0)
    if (order <= 1) this.#isLittleEndian = order === 1
    else if (order !== MEMBER_MARK || !isMember) {
      throw this.#error(start, `expected a byte order of 0 or 1 but found ${order}`)
    }
    const word = this.#uint()
    const code = word & 0x1fffffff
    const thousands = Math.floor(code / 1000)
    const type = GEOMETRY_TYPES[(code % 1000) - 1]
    const other = OTHER_TYPES[(code % 1000) - 1 - GEOMETRY_TYPES.length]
    if (other && thousands <= 3) throw new ZetlandError('unsupported-format', unsupportedType(other), { offset: start })
    if (!type || thousands > 3) throw this.#error(start, `expected a geometry type from 1 to 7 but found ${code}`)
    if (word & EWKB_FLAGS.srid) this.#builder.setSrid(this.#uint() | 0)
    return {
      type,
      hasZ: thousands % 2 === 1 || !!(word & EWKB_FLAGS.z),
      hasM: thousands >= 2 || !!(word & EWKB_FLAGS.m),
    }
  }

  /** Gives the index of the first. An empty point is written as NaN. */
  #points(count: number, { hasZ, hasM }: Dimensions, mayBeEmpty: boolean): number {
    const { points } = this.#builder
    const first = points.count
    if (count * 16 > this.#bytes.length - this.at) {
      throw this.#error(this.at, `expected ${count} points but the input ends sooner. It may have been cut short`)
    }
    this.#builder.limits.checkPoints(first + count)
    points.expect(count)
    for (let left = count; left > 0; left--) {
      const start = this.at
      const x = this.#float()
      const y = this.#float()
      const z = hasZ ? this.#float() : Number.NaN
      const m = hasM ? this.#float() : Number.NaN
      if (mayBeEmpty && Number.isNaN(x) && Number.isNaN(y)) continue
      if (!Number.isFinite(x) || !Number.isFinite(y) || Math.abs(z) === Infinity || Math.abs(m) === Infinity) {
        throw this.#error(start, `expected finite numbers for point ${points.count}`)
      }
      points.add(x, y, z, m)
    }
    return first
  }

  #uint(): number {
    return this.#take(4).getUint32(0, this.#isLittleEndian)
  }

  #float(): number {
    return this.#take(8).getFloat64(0, this.#isLittleEndian)
  }

  // Hex is decoded as it is read, so that a large input is not in memory twice.
  #take(length: number): DataView {
    if (!this.#isHex && this.at + length > this.#bytes.length) {
      throw this.#error(this.#bytes.length, 'the input ends inside a geometry. It may have been cut short')
    }
    for (let index = 0; index < length; index++) {
      this.#word[index] = this.#isHex ? (this.#nibble() << 4) | this.#nibble() : this.#bytes[this.at++]
    }
    return this.#view
  }

  #nibble(): number {
    while (this.#bytes[this.at] <= 0x20) this.at++
    const nibble = NIBBLE_OF_CHAR[this.#bytes[this.at] ?? 0]
    if (nibble < 0) throw unexpected(this.#bytes, this.at, 'WKB', 'a hex digit')
    this.at++
    return nibble
  }

  #error(offset: number, problem: string): ZetlandError {
    const message = `WKB at offset ${offset}: ${problem}.`
    if (this.#isHex) return errorAt(this.#bytes, offset, 'syntax-error', message)
    return new ZetlandError('syntax-error', message, { offset })
  }
}
