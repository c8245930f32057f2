import type { ZetlandError } from '../errors.ts'
import type { Dimensions, ModelBuilder } from '../geometry/builder.ts'
import {
  GEOMETRY_TYPES,
  type Geometry,
  type GeometryType,
  isMulti,
  kindOf,
  LINE,
  type PartKind,
  POINT,
} from '../geometry/model.ts'
import { isLngLatSrid, isWebMercator, WGS84 } from '../geometry/reference-system.ts'
import type { Scanner } from '../kernel/scanner.ts'
import { checkDepth } from '../limits.ts'
import type { Reader, ReaderOptions } from './format.ts'
import { type GeometryParser, readRecords } from './records.ts'
import { headOf } from './text/encoding.ts'
import { errorAt, unexpected } from './text/error-place.ts'

export const CURVE_TYPES = ['CIRCULARSTRING', 'COMPOUNDCURVE', 'CURVEPOLYGON', 'MULTICURVE', 'MULTISURFACE']
export const SURFACE_TYPES = ['POLYHEDRALSURFACE', 'TIN', 'TRIANGLE']

const TYPE_OF_KEYWORD = new Map<string, GeometryType>([
  ...GEOMETRY_TYPES.map((type): [string, GeometryType] => [type.toUpperCase(), type]),
  ['POLYLINE', 'LineString'],
  ['LINEARRING', 'LineString'],
  ['GEOMCOLLECTION', 'GeometryCollection'],
])
const KEYWORDS = [...TYPE_OF_KEYWORD.keys(), ...CURVE_TYPES, ...SURFACE_TYPES, 'BOX', 'BOX3D'].join('|')
const TAGGED_KEYWORD = new RegExp(`^(${KEYWORDS})(ZM|Z|M)?$`)
const MAX_WORD_LENGTH = 24
const MAX_MATCH_LENGTH = 160
/** What may stand around and between geometries that were copied out of code or a query's result. */
const PUNCTUATION = new Set([...'"\',;'].map((char) => char.charCodeAt(0)))

/** GeoSPARQL puts the address of the coordinate system before the WKT, and perhaps its data type after. */
const ADDRESS = /^<(?:https?|urn):[!-;?-~=]{1,150}>/
const DATA_TYPE = /^\^\^(<[!-;?-~=]+>|[\w:]+)/

export const STARTS_AS_WKT = new RegExp(
  `^["']?(SRID\\s*=\\s*-?\\d+\\s*;[\\s+]*|${ADDRESS.source.slice(1)}\\s*)?(${KEYWORDS})[\\s+]*((ZM|Z|M)[\\s+]*)?(\\(|EMPTY|$)`,
  'i',
)

/** WKT or EWKT: one geometry, or several in a row. */
export const readWkt: Reader = (bytes, builder, options) => {
  builder.scanning((scanner) =>
    readRecords(bytes, new WktParser(bytes, builder, scanner, options), builder, STARTS_AS_WKT),
  )
}

export function unsupportedType(name: string): string {
  const advice = CURVE_TYPES.includes(name) ? 'ST_CurveToLine(geom)' : 'ST_Dump(geom) or ST_ForceSFS(geom)'
  return `${name} is not one of the seven simple geometry types. Convert it first, for example with ${advice}.`
}

export class WktParser implements GeometryParser {
  at = 0
  readonly #bytes: Uint8Array
  readonly #builder: ModelBuilder
  readonly #scanner: Scanner
  readonly #options: ReaderOptions
  /** Of the geometry being read. 0 until a tag or its first position tells. */
  #numbersPerPosition = 0
  #thirdIsMeasure = false

  constructor(bytes: Uint8Array, builder: ModelBuilder, scanner: Scanner, options: ReaderOptions) {
    this.#options = options
    this.#bytes = bytes
    this.#builder = builder
    this.#scanner = scanner
    scanner.open(bytes)
  }

  next(): Geometry {
    this.isAtEnd()
    const address = this.#peek() === 0x3c && this.#takeMatch(ADDRESS)
    if (address) return this.#geoSparql(address)
    if (this.#takeWord('SRID')) {
      this.#expect('=')
      this.#peek()
      const digits = this.#takeMatch(/^-?\d{1,9}/)
      if (!digits) throw this.#unexpected('an SRID such as 4326')
      this.#builder.setSrid(Number(digits))
      this.#expect(';')
    }
    return this.#geometry(1, '')
  }

  isAtEnd(): boolean {
    while (PUNCTUATION.has(this.#peek())) this.at++
    if (this.#peek() === 0x5e && this.#takeMatch(DATA_TYPE)) while (PUNCTUATION.has(this.#peek())) this.at++
    return this.at >= this.#bytes.length
  }

  /** Alone among the formats here, GeoSPARQL puts the axes in the order that the system's authority gives them. */
  #geoSparql(address: string): Geometry {
    const builder = this.#builder
    const start = builder.points.count
    const geometry = this.#geometry(1, '')
    const srid = Number(/EPSG.*[:/](\d{1,6})>/i.exec(address)?.[1] ?? 0)
    if (srid === 0) {
      if (/CRS84h?>/i.test(address)) builder.setSrid(WGS84)
      else builder.describeSystem(address.slice(1, -1))
      return geometry
    }
    builder.setSrid(srid)
    const isNorthFirst =
      isLngLatSrid(srid) || (isWebMercator(srid) ? false : this.#options.gis?.findSystem(srid)?.isNorthFirst)
    if (isNorthFirst === undefined) builder.warn(`The order of axes of SRID ${srid} is not known here: read x first.`)
    this.#scanner.flush()
    if (isNorthFirst) builder.points.swapAxes(start)
    return geometry
  }

  #geometry(depth: number, outerTag: string): Geometry {
    checkDepth(depth)
    const word = this.#peekWord()
    const [, keyword, joinedTag] = TAGGED_KEYWORD.exec(word) ?? []
    if (!keyword) throw this.#unexpected('a geometry type such as POINT, LINESTRING or POLYGON')
    const type = TYPE_OF_KEYWORD.get(keyword)
    if (!type && !keyword.startsWith('BOX')) {
      throw errorAt(this.#bytes, this.at, 'unsupported-format', unsupportedType(keyword))
    }
    this.at += word.length
    const tag = joinedTag ?? ['ZM', 'Z', 'M'].find((candidate) => this.#takeWord(candidate)) ?? outerTag
    this.#numbersPerPosition = tag ? 2 + tag.length : 0
    this.#thirdIsMeasure = tag === 'M'

    const builder = this.#builder
    const firstPart = builder.partCount
    if (type === 'GeometryCollection') {
      const members: Geometry[] = []
      this.#list(() => {
        builder.countMember()
        members.push(this.#geometry(depth + 1, tag))
      })
      const collection = builder.collection(members, firstPart)
      return members.length > 0 ? collection : { ...collection, ...this.#dimensions() }
    }
    if (!type) this.#box()
    else if (isMulti(type)) this.#list(() => this.#part(kindOf(type), true))
    else this.#part(kindOf(type), false)
    return builder.geometry(type ?? 'Polygon', firstPart, this.#dimensions())
  }

  #dimensions(): Dimensions {
    const count = this.#numbersPerPosition
    return { hasZ: count > 2 && !this.#thirdIsMeasure, hasM: count === 4 || this.#thirdIsMeasure }
  }

  #part(kind: PartKind, isMember: boolean): void {
    const builder = this.#builder
    const start = builder.points.count
    if (kind === POINT || kind === LINE) {
      if (kind === POINT && isMember && this.#peek() !== 0x28 && !this.#peekWord()) this.#positions(true)
      else this.#bracketed(kind === POINT)
      builder.addPart(kind, start)
      return
    }
    this.#list(() => {
      const ringStart = builder.points.count
      this.#bracketed(false)
      builder.addRing(ringStart)
    })
    builder.endPart(kind)
  }

  /** PostGIS's two corners, as a clockwise ring from the first. */
  #box(): void {
    const { points } = this.#builder
    const corners = points.count
    const at = this.at
    this.#bracketed(false)
    if (points.count !== corners + 2) throw unexpected(this.#bytes, at, 'WKT', 'two corners, as in BOX(1 2,3 4),')
    this.#scanner.flush()
    const [x1, y1, x2, y2] = points.xy.subarray(corners * 2)
    if (this.#numbersPerPosition > 2) this.#builder.warn('Read a 3D box as its footprint, without heights.')
    this.#numbersPerPosition = 2
    this.#builder.addBox(x1, y1, x2, y2)
  }

  #list(item: () => void): void {
    if (this.#takeWord('EMPTY')) return
    this.#expect('(', '"(" or EMPTY')
    do item()
    while (this.#take(','))
    this.#expect(')', '"," or ")"')
  }

  #bracketed(onlyOne: boolean): void {
    if (!this.#take('(')) {
      if (this.#takeWord('EMPTY')) return
      throw this.#unexpected('"(" or EMPTY')
    }
    this.#positions(onlyOne)
    this.#expect(')', onlyOne ? '")"' : '"," or ")"')
  }

  #positions(onlyOne: boolean): void {
    const scanner = this.#scanner
    const stop = scanner.scanWkt(this.at, onlyOne, this.#numbersPerPosition, this.#thirdIsMeasure)
    this.at = scanner.offset
    this.#numbersPerPosition = scanner.dimensions
    if (stop === 'done') return
    if (stop === 'number') throw this.#unexpected('a finite number')
    if (stop !== 'dimensions') throw this.#unexpected('a space, "," or ")" after a number')
    throw this.#unexpected(
      `${scanner.dimensions || 'at most 4'} numbers in each position, with commas between positions,`,
    )
  }

  /** The next byte that is not a space, or a plus standing for one. */
  #peek(): number {
    const bytes = this.#bytes
    while ((bytes[this.at] <= 0x20 && bytes[this.at] > 0) || bytes[this.at] === 0x2b) this.at++
    return bytes[this.at]
  }

  #peekWord(): string {
    this.#peek()
    let word = ''
    while (word.length < MAX_WORD_LENGTH) {
      const byte = this.#bytes[this.at + word.length]
      const upper = byte & ~0x20
      if (upper >= 0x41 && upper <= 0x5a) word += String.fromCharCode(upper)
      else if (word === 'BOX' && byte === 0x33) word += '3'
      else break
    }
    return word
  }

  #takeWord(word: string): boolean {
    if ((this.#peek() & ~0x20) !== word.charCodeAt(0) || this.#peekWord() !== word) return false
    this.at += word.length
    return true
  }

  #takeMatch(pattern: RegExp): string | undefined {
    const text = pattern.exec(headOf(this.#bytes.subarray(this.at), MAX_MATCH_LENGTH))?.[0]
    this.at += text?.length ?? 0
    return text
  }

  #take(char: string): boolean {
    if (this.#peek() !== char.charCodeAt(0)) return false
    this.at++
    return true
  }

  #expect(char: string, expected = `"${char}"`): void {
    if (!this.#take(char)) throw this.#unexpected(expected)
  }

  #unexpected(expected: string): ZetlandError {
    return unexpected(this.#bytes, this.at, 'WKT', expected)
  }
}
