import type { Geometry } from 'geojson'
import {
  geometryOf,
  type JsonOrWktOptions,
  plainWktOf,
  readKeepingOpenRings,
  wholeGeometry,
  ZetlandError,
} from '../../adapter-kit.ts'
import type { Adapter } from './adapters.ts'
import { type Components, geometryOfShape, nameOfType, type Shape, shapeOf, type Vertex } from './components.ts'

/** What `Wkt.delimiter` and `Wkt.use` set. */
export const settings: { delimiter: string; adapter?: Adapter } = { delimiter: ' ' }

/** Wicket's `Wkt.Wkt`. */
export class WktGeometry implements Shape {
  /** In lower case. */
  declare type: string
  declare components: Components
  /** Kept from a GeoJSON Feature. */
  declare properties?: Record<string, unknown>
  /** The text inside the outer brackets of the last WKT read. */
  declare base?: string
  /** Written between x and y. */
  delimiter = settings.delimiter
  /** Whether a multipoint's members are written in brackets. */
  wrapVertices = true
  isRectangle = false

  constructor(initial?: unknown) {
    if (typeof initial === 'string' && initial) this.read(initial)
    else if (initial) this.fromObject(initial)
  }

  /** WKT or GeoJSON. */
  read(text: string): this {
    if (/^\s*\{/.test(text)) return this.fromJson(text)
    this.#load(text, { from: 'wkt' })
    this.base = text.includes('(') ? text.slice(text.indexOf('(') + 1, text.lastIndexOf(')')) : ''
    if (/^\s*(SRID=\d+;)?\s*BOX/i.test(text)) {
      this.type = 'box'
      this.components = [this.components[0][0], this.components[0][2]]
    }
    return this
  }

  /** Null if the type is not known. */
  write(components: Components = this.components): string | null {
    const isBox = this.type === 'box'
    if (!isBox && !nameOfType(this.type)) return null
    const geometry = geometryOfShape({ type: isBox ? 'linestring' : this.type, components }, true)
    const model = readKeepingOpenRings(geometry, {})
    let text = plainWktOf(model, wholeGeometry(model))
    if (isBox) text = text.replace('LINESTRING', 'BOX')
    if (this.type === 'multipoint' && !this.wrapVertices) text = text.replace(/(?<=[(,])\(([^()]*)\)/g, '$1')
    return text.replace(/(?<=\d) /g, () => this.delimiter)
  }

  toString(): string {
    return this.write() ?? ''
  }

  /** A GeoJSON geometry or Feature. As in Wicket, heights are dropped. */
  fromJson(json: object | string): this {
    this.#load(json, { from: 'geojson' })
    const flatten = (each: Components | Vertex | Shape): unknown => {
      if (Array.isArray(each)) return each.map(flatten)
      return 'components' in each ? { ...each, components: flatten(each.components) } : { x: each.x, y: each.y }
    }
    this.components = flatten(this.components) as Components
    return this
  }

  toJson(): Geometry {
    return geometryOfShape(this)
  }

  /** GeoJSON, or an object of the library given to `Wkt.use`. */
  fromObject(object: unknown): this {
    const isGeoJson = ['coordinates', 'geometry', 'geometries', 'features'].some((key) =>
      Object.hasOwn(object as object, key),
    )
    if (isGeoJson && Object.hasOwn(object as object, 'type')) return this.fromJson(object as object)
    const { value, isRectangle } = adapter().fromObject(object)
    this.#load(value, {})
    this.isRectangle = isRectangle
    return this
  }

  // biome-ignore lint/suspicious/noExplicitAny: it depends on the adapter and the type
  toObject(config?: object): any {
    const object = adapter().toObject(this.toJson(), config, this.isRectangle || this.type === 'box')
    return Array.isArray(object) || !this.properties
      ? object
      : Object.assign(object as object, { properties: this.properties })
  }

  /** Appends in place, turning a single type into its multi type. */
  merge(other: Shape): this {
    const isMulti = (shape: Shape): boolean => shape.type.startsWith('multi') || shape.type === 'geometrycollection'
    if ((this.type !== other.type && this.type !== `multi${other.type}`) || this.type === 'box') {
      throw new TypeError(`A ${other.type} cannot be merged into a ${this.type}.`)
    }
    this.components = [this, other].flatMap((shape) => (isMulti(shape) ? shape.components : [shape.components]))
    if (!isMulti(this)) this.type = `multi${this.type}`
    return this
  }

  /** Whether `components` is a list of lists: so true for a polygon, and false for a geometrycollection. */
  isCollection(): boolean {
    return this.type === 'polygon' || this.type.startsWith('multi')
  }

  sameCoords(a: Vertex, b: Vertex): boolean {
    return a.x === b.x && a.y === b.y
  }

  #load(input: string | object, options: JsonOrWktOptions): this {
    try {
      const model = readKeepingOpenRings(input, options)
      const properties = model.container === 'feature' ? model.features[0].properties : undefined
      delete this.properties
      this.isRectangle = false
      return Object.assign(this, shapeOf(geometryOf(model, wholeGeometry(model), true)), properties && { properties })
    } catch (error) {
      // The name that Wicket programs look for.
      throw error instanceof ZetlandError ? Object.assign(error, { name: 'WKTError' }) : error
    }
  }
}

function adapter(): Adapter {
  if (settings.adapter) return settings.adapter
  throw new TypeError("Pick a map library first, for example Wkt.use(leaflet(L)), with leaflet from 'zetland/wicket'.")
}
