import type { ModelBuilder } from '../../geometry/builder.ts'
import {
  type Feature,
  type Geometry,
  isMulti,
  kindOf,
  LINE,
  POINT,
  type Properties,
  type Span,
  typeOf,
} from '../../geometry/model.ts'
import { checkPoints, checkPropertyValues } from '../../limits.ts'
import { quote } from '../../wording.ts'
import type { Reader } from '../format.ts'
import { setMember } from '../json/cursor.ts'
import { type Attributes, type XmlHandler, XmlSource } from './parse.ts'

const TEXT_FIELDS = new Set(['name', 'description', 'address'])
const SIMPLE_GEOMETRIES = new Set(['point', 'linestring', 'linearring', 'polygon', 'track'])
const LEFT_OUT = new Map([
  ['networklink', 'network links, which are not fetched'],
  ['groundoverlay', 'image overlays'],
  ['screenoverlay', 'image overlays'],
  ['photooverlay', 'image overlays'],
  ['model', '3D models'],
  ['style', 'styles'],
  ['when', 'times'],
  ['timespan', 'times'],
])
/** Text is parsed as it arrives once this much has gathered. */
const COORDINATE_BATCH = 4096
const MAX_TUPLE_LENGTH = 1024

export const readKml: Reader = (bytes, builder) => {
  const source = new XmlSource('KML')
  source.parse(bytes, builder.warn, new KmlHandler(source, builder))
  builder.container = 'collection'
}

/** A placemark or a MultiGeometry being read. While its members are alike, only their type is kept. */
interface Group {
  firstPart: number
  members: Geometry[]
  alike: number
}

class KmlHandler implements XmlHandler {
  readonly #source: XmlSource
  readonly #builder: ModelBuilder
  readonly #groups: Group[] = []
  #feature?: Feature & { properties: Properties }
  #dataName = ''
  #values = 0
  /** The point, line or polygon being read. */
  #shape?: { name: string; start: number; shell?: Span; holes: Span[] }

  constructor(source: XmlSource, builder: ModelBuilder) {
    this.#source = source
    this.#builder = builder
  }

  open(name: string, _parent: string, attributes: Attributes): void {
    const builder = this.#builder
    if (LEFT_OUT.has(name)) builder.warn(`Left out the KML's ${LEFT_OUT.get(name)}.`)
    if (name === 'placemark' || name === 'multigeometry' || name === 'multitrack') {
      if (this.#shape || (name === 'placemark' && this.#groups.length > 0)) throw this.#misplaced(name)
      if (name !== 'placemark') builder.countMember()
      else this.#feature = { geometry: null, properties: {}, ...(attributes.id ? { id: attributes.id } : {}) }
      this.#groups.push({ firstPart: builder.partCount, members: [], alike: 0 })
    } else if (name === 'data' || name === 'simpledata') {
      this.#dataName = attributes.name ?? ''
    } else if (name === 'linearring' && this.#shape?.name === 'polygon') {
      this.#shape.start = builder.points.count
    } else if (SIMPLE_GEOMETRIES.has(name)) {
      if (this.#shape) throw this.#misplaced(name)
      this.#shape = { name, start: builder.points.count, holes: [] }
    }
  }

  takeText(name: string, text: string): string {
    if (name !== 'coordinates' || text.length < COORDINATE_BATCH) return text
    const tuples = tidyTuples(text)
    // The space before the last whole tuple: a comma may yet follow any later one.
    const cut = tuples.lastIndexOf(' ', tuples.length - 2)
    if (tuples.length - cut > MAX_TUPLE_LENGTH) throw this.#source.error('expected spaces between coordinates')
    this.#addTuples(tuples.slice(0, cut + 1))
    return tuples.slice(cut + 1)
  }

  close(name: string, parent: string, text: string): void {
    const shape = this.#shape
    if (name === 'coordinates') this.#addTuples(text)
    else if (name === 'coord' && text) this.#addTuples(text.replace(/\s+/g, ','))
    else if (name === shape?.name) this.#addGeometry(this.#endShape(shape))
    else if (name === 'linearring' && shape) this.#endRing(shape, parent)
    else if (name === 'multigeometry' || name === 'multitrack') this.#addGeometry(this.#endGroup(true))
    else if (name === 'placemark') this.#endPlacemark()
    else if (parent === 'placemark' && TEXT_FIELDS.has(name)) this.#setProperty(name, text)
    else if (name === 'simpledata' || (name === 'value' && parent === 'data')) this.#setProperty(this.#dataName, text)
  }

  #addTuples(text: string): void {
    if (!this.#shape) return
    const source = this.#source
    for (const tuple of tidyTuples(text).split(' ')) {
      if (!tuple) continue
      const [x, y, z, extra] = tuple.split(',')
      if (y === undefined || extra) throw source.error(`expected longitude,latitude[,height] but found ${quote(tuple)}`)
      const height = z ? source.number(z, 'a height') : Number.NaN
      this.#builder.points.add(source.number(x, 'a longitude'), source.number(y, 'a latitude'), height)
    }
  }

  #endRing(shape: { start: number; shell?: Span; holes: Span[] }, parent: string): void {
    const ring: Span = [shape.start, this.#builder.points.count]
    if (parent === 'innerboundaryis') checkPoints(shape.holes.push(ring), 'rings')
    else if (!shape.shell) shape.shell = ring
    else throw this.#source.error('a Polygon has two outer rings; expected one, or a MultiGeometry of Polygons')
  }

  #endShape({ name, start, shell, holes }: { name: string; start: number; shell?: Span; holes: Span[] }): Geometry {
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
    builder.addPart(name === 'point' ? POINT : LINE, start)
    return builder.geometry(name === 'point' ? 'Point' : 'LineString', firstPart)
  }

  #addGeometry(geometry: Geometry | null): void {
    const group = this.#groups.at(-1)
    if (!group) this.#builder.addFeature({ geometry, properties: {} })
    if (!group || !geometry) return
    const [first] = group.members
    if (group.members.length === 1 && first.type === geometry.type && !isMulti(first.type) && !first.geometries) {
      group.alike++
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
    return this.#builder.geometry(typeOf(kindOf(first.type), true), firstPart)
  }

  #endPlacemark(): void {
    this.#builder.addFeature({ ...this.#feature, geometry: this.#endGroup(false) })
    this.#feature = undefined
  }

  #setProperty(name: string, text: string): void {
    checkPropertyValues(++this.#values)
    if (this.#feature) setMember(this.#feature.properties, name, text)
  }

  #misplaced(name: string): Error {
    return this.#source.error(`found a ${name} inside another shape or placemark`)
  }
}

/** With single spaces, and only between tuples. */
function tidyTuples(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',')
}
