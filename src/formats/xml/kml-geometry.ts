// The geometry of one placemark, from its elements as they open and close.
import type { ModelBuilder } from '../../geometry/builder.ts'
import { type Geometry, isMulti, kindOf, LINE, POINT, type Span, typeOf } from '../../geometry/model.ts'
import { dropLostFixes } from '../lost-fixes.ts'
import { parseTime } from '../point-times.ts'
import { KmlCoordinates, MAX_TUPLE_LENGTH } from './kml-coordinates.ts'
import type { XmlSource } from './parse.ts'

const SHAPES = new Set(['point', 'linestring', 'linearring', 'polygon', 'track'])
const GROUPS = new Set(['multigeometry', 'multitrack'])

/** The placemark itself, or a MultiGeometry. While its members are alike, only their type is kept. */
interface Group {
  firstPart: number
  members: Geometry[]
  alike: number
}

/** A point, line, polygon or track. */
interface Shape {
  name: string
  start: number
  shell?: Span
  holes: Span[]
  /** A track lists its times apart from its positions, of which some may be blank. */
  times: number[]
  blanks: Set<number>
}

export function isGeometryElement(name: string): boolean {
  return SHAPES.has(name) || GROUPS.has(name)
}

export class KmlGeometry {
  readonly #source: XmlSource
  readonly #builder: ModelBuilder
  readonly #coordinates: KmlCoordinates
  readonly #groups: Group[]
  readonly #start: number
  #shape?: Shape
  #hasTimes = false

  constructor(source: XmlSource, builder: ModelBuilder) {
    this.#source = source
    this.#builder = builder
    this.#coordinates = new KmlCoordinates(source, builder)
    this.#start = builder.points.count
    this.#groups = [{ firstPart: builder.partCount, members: [], alike: 0 }]
  }

  open(name: string): void {
    const builder = this.#builder
    if (name === 'linearring' && this.#shape?.name === 'polygon') {
      this.#shape.start = builder.points.count
    } else if (this.#shape && isGeometryElement(name)) {
      throw this.#source.error(`found a ${name} inside another shape`)
    } else if (GROUPS.has(name)) {
      builder.countMember()
      this.#groups.push({ firstPart: builder.partCount, members: [], alike: 0 })
    } else if (SHAPES.has(name)) {
      this.#shape = { name, start: builder.points.count, holes: [], times: [], blanks: new Set() }
    }
  }

  takeCoordinates(text: string): string {
    return this.#shape ? this.#coordinates.addSome(text) : ''
  }

  /** False if the element is none of a geometry's. */
  close(name: string, parent: string, text: string): boolean {
    const shape = this.#shape
    if (GROUPS.has(name)) this.#addGeometry(this.#endGroup(true))
    else if (!shape) return false
    else if (name === shape.name) this.#addGeometry(this.#endShape(shape))
    else if (name === 'linearring') this.#endRing(shape, parent)
    else if (name === 'when') this.#builder.limits.checkPoints(shape.times.push(parseTime(text)))
    else if (name === 'coord') this.#addTrackPoint(shape, text)
    else if (name !== 'coordinates') return false
    else this.#coordinates.addRest(text, shape.name !== 'point' && this.#builder.points.count === shape.start)
    return true
  }

  finish(): Geometry | null {
    const geometry = this.#endGroup(false)
    if (geometry && this.#builder.points.count === this.#start) {
      this.#builder.warn(`Found no coordinates in feature ${this.#builder.features.length}.`)
    }
    return geometry
  }

  #addTrackPoint(shape: Shape, text: string): void {
    const index = this.#builder.points.count - shape.start + shape.blanks.size
    this.#builder.limits.checkScaled(
      text.length,
      MAX_TUPLE_LENGTH,
      'characters in one gx:coord',
      'Give each position its own',
    )
    if (text) this.#coordinates.addRest(text.replace(/\s+/g, ','), false)
    else this.#builder.limits.checkPoints(shape.blanks.add(index).size)
  }

  #endRing(shape: Shape, parent: string): void {
    const ring: Span = [shape.start, this.#builder.points.count]
    if (parent === 'innerboundaryis') this.#builder.limits.checkPoints(shape.holes.push(ring), 'rings')
    else if (!shape.shell) shape.shell = ring
    else throw this.#source.error('a Polygon has two outer rings; expected one, or a MultiGeometry of Polygons')
  }

  #endShape(shape: Shape): Geometry {
    const { name, start, shell, holes } = shape
    const builder = this.#builder
    const firstPart = builder.partCount
    const count = builder.points.count - start
    this.#shape = undefined
    if (name === 'polygon') {
      if (!shell && count > 0) throw this.#source.error('a Polygon has no outerBoundaryIs with a LinearRing in it')
      builder.addPolygon(shell ? [shell, ...holes] : [])
      return builder.geometry('Polygon', firstPart)
    }
    if (name === 'point' && count > 1) throw this.#source.error(`a Point has ${count} coordinates; expected one`)
    if (shape.times.length > 0) this.#setTimes(shape, count)
    if (name === 'track') builder.points.truncate(dropLostFixes(builder, [start, start + count])[1])
    builder.addPart(name === 'point' ? POINT : LINE, start)
    return this.#geometry(name === 'point' ? 'Point' : 'LineString', firstPart)
  }

  #setTimes({ start, times, blanks }: Shape, count: number): void {
    const own = times.filter((_, index) => !blanks.has(index))
    if (own.length !== count || own.some(Number.isNaN)) this.#source.leaveOut('times that do not suit their track')
    if (own.length !== count) return
    for (const [at, time] of own.entries()) this.#builder.points.setMeasure(start + at, time)
    this.#hasTimes = true
  }

  #geometry(type: Geometry['type'], firstPart: number): Geometry {
    return { ...this.#builder.geometry(type, firstPart), ...(this.#hasTimes && { hasTimes: true }) }
  }

  #addGeometry(geometry: Geometry | null): void {
    const group = this.#groups[this.#groups.length - 1]
    if (!geometry) return
    const [first] = group.members
    if (group.members.length === 1 && first.type === geometry.type && !isMulti(first.type) && !first.geometries) {
      group.alike++
      if (geometry.hasTimes) first.hasTimes = true
      return
    }
    for (let part = 1; part <= group.alike; part++) {
      this.#builder.countMember()
      group.members.push({ ...first, firstPart: first.firstPart + part, endPart: first.endPart + part })
    }
    group.alike = 0
    if (first) this.#builder.countMember()
    group.members.push(geometry)
  }

  #endGroup(isMultiGeometry: boolean): Geometry | null {
    const { firstPart, members, alike } = this.#groups.pop() as Group
    const [first] = members
    if (!isMultiGeometry && members.length + alike <= 1) return first ?? null
    if (members.length !== 1 || isMulti(first.type) || first.geometries)
      return this.#builder.collection(members, firstPart)
    return this.#geometry(typeOf(kindOf(first.type), true), firstPart)
  }
}
