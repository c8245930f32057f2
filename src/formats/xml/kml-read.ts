import type { Mark, ModelBuilder } from '../../geometry/builder.ts'
import type { Feature, Properties } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import type { Reader } from '../format.ts'
import { setMember } from '../json/cursor.ts'
import { parseTime } from '../point-times.ts'
import { compact } from '../text/long-text.ts'
import { isGeometryElement, KmlGeometry } from './kml-geometry.ts'
import { type KmlStyle, KmlStyles } from './kml-style.ts'
import { type Attributes, type XmlHandler, XmlSource } from './parse.ts'

const TEXT_FIELDS = new Set(['name', 'description', 'address'])
/** A placemark's other details, as parent and name. Extended data outranks the properties that these become. */
const DETAILS = new Map([
  ['placemark snippet', 'snippet'],
  ['placemark phonenumber', 'phone'],
  ['placemark visibility', 'visibility'],
  ['timestamp when', 'time'],
  ['timespan begin', 'begin'],
  ['timespan end', 'end'],
  ['author name', 'author'],
])
const PROSE = new Set([...TEXT_FIELDS, 'snippet', 'value', 'simpledata'])
/** Left out with all that is in them. */
const LEFT_OUT = new Map([
  ['networklink', 'network links, which are not fetched'],
  ['groundoverlay', 'image overlays'],
  ['screenoverlay', 'image overlays'],
  ['photooverlay', 'image overlays'],
  ['model', '3D models'],
  ['lookat', 'viewpoints'],
  ['camera', 'viewpoints'],
  ['region', 'regions'],
  ['tour', 'tours'],
])
const MAX_FOLDER_LENGTH = 1000
/** An element and its text, where leaving it out loses nothing. */
const SAYS_NOTHING =
  /^((open|tessellate|displayname) |visibility 1$|extrude 0$|altitudemode (absolute|clamptoground)$)/i

function saysNothing(name: string, text: string): boolean {
  return SAYS_NOTHING.test(`${name} ${text.slice(0, 20)}`)
}

/** Says whether it has read the document that a network link names. */
type Follow = (href: string) => boolean

export const readKml: Reader = (bytes, builder) => readKmlDocument(bytes, builder, () => false)

export function readKmlDocument(bytes: Uint8Array, builder: ModelBuilder, follow: Follow): void {
  const source = new XmlSource('KML', builder)
  source.parse(bytes, new KmlHandler(source, builder, follow))
  builder.container = 'collection'
}

/** A placemark, or a geometry that is in none. */
interface Placemark extends KmlStyle {
  feature: Feature & { properties: Properties }
  details: Properties
  /** How deep its element is. */
  depth: number
  mark: Mark
  /** Gone once it is found to be at fault. */
  geometry?: KmlGeometry
}

/** An element that is being passed over. */
interface LeftOut {
  what?: string
  depth: number
}

class KmlHandler implements XmlHandler {
  readonly #source: XmlSource
  readonly #builder: ModelBuilder
  readonly #follow: Follow
  readonly #styles: KmlStyles
  readonly #styled: [KmlStyle, Placemark['feature']][] = []
  /** The path of each folder that is open, such as "Walks/Day 1". */
  readonly #folders: string[] = []
  #placemark?: Placemark
  #leftOut?: LeftOut
  #dataName = ''
  #values = 0
  #depth = 0

  constructor(source: XmlSource, builder: ModelBuilder, follow: Follow) {
    this.#source = source
    this.#builder = builder
    this.#follow = follow
    this.#styles = new KmlStyles(builder.limits, (what) => source.leaveOut(what))
  }

  holdsMarkup(name: string): boolean {
    return PROSE.has(name)
  }

  open(name: string, _parent: string, attributes: Attributes): void {
    const depth = ++this.#depth
    if (LEFT_OUT.has(name)) this.#leftOut ??= { what: LEFT_OUT.get(name), depth }
    if (name === 'placemark' && this.#placemark)
      throw this.#source.error('found a placemark inside another, or in a shape')
    if (name === 'placemark' || (!this.#placemark && isGeometryElement(name))) {
      const feature = {
        geometry: null,
        properties: {},
        ...(name === 'placemark' && attributes.id && { id: attributes.id }),
      }
      const geometry = new KmlGeometry(this.#source, this.#builder)
      this.#placemark = { feature, details: {}, depth, mark: this.#builder.mark(), geometry }
    }
    if (name === 'folder') this.#folders.push(this.#folders.at(-1) ?? '')
    else if (name === 'data' || name === 'simpledata') this.#dataName = attributes.name ?? ''
    else if (name === 'link' && attributes.href && this.#placemark) this.#placemark.details.link = attributes.href
    else if (name === 'link' && attributes.href) this.#source.leaveOut('document link')
    else if (isGeometryElement(name)) this.#inGeometry((geometry) => geometry.open(name))
    else this.#styles.open(name, attributes)
  }

  takeText(name: string, text: string): string {
    return name === 'coordinates' ? (this.#inGeometry((geometry) => geometry.takeCoordinates(text)) ?? '') : text
  }

  close(name: string, parent: string, text: string): void {
    const depth = this.#depth--
    const placemark = this.#placemark
    if (this.#styles.isReading) this.#styles.close(name, parent, text, placemark)
    else if (!this.#inGeometry((geometry) => geometry.close(name, parent, text)))
      this.#closeOther(name, parent, text, depth)
    if (depth === placemark?.depth) this.#endPlacemark(placemark)
  }

  #closeOther(name: string, parent: string, text: string, depth: number): void {
    if (this.#leftOut) this.#closeLeftOut(this.#leftOut, name, text, depth)
    else if (this.#placemark) this.#closeDetail(name, parent, text, this.#placemark)
    else if (name === 'folder') this.#folders.pop()
    else if (name === 'name' && parent === 'folder') this.#nameFolder(text)
    else this.#leaveOut(name, parent, text)
  }

  #nameFolder(name: string): void {
    const path = [this.#folders.pop(), name].filter(Boolean).join('/')
    this.#folders.push(compact(path.slice(0, MAX_FOLDER_LENGTH)))
  }

  finish(): void {
    for (const [style, feature] of this.#styled) this.#styles.apply(style, feature)
  }

  /** A fault costs the placemark its geometry, and the rest of that is passed over. */
  #inGeometry<T>(step: (geometry: KmlGeometry) => T): T | undefined {
    const placemark = this.#placemark
    if (!placemark?.geometry) return undefined
    try {
      return step(placemark.geometry)
    } catch (error) {
      this.#builder.dropGeometry(error, placemark.mark)
      placemark.geometry = undefined
      return undefined
    }
  }

  #closeLeftOut(leftOut: LeftOut, name: string, text: string, depth: number): void {
    if (name === 'href' && leftOut.what === LEFT_OUT.get('networklink') && this.#follow(text)) leftOut.what = undefined
    if (depth > leftOut.depth) return
    this.#source.leaveOut(leftOut.what)
    this.#leftOut = undefined
  }

  #closeDetail(name: string, parent: string, text: string, placemark: Placemark): void {
    const isData = name === 'simpledata' || (name === 'value' && parent === 'data')
    const detail = DETAILS.get(`${parent} ${name}`)
    if (isData || (parent === 'placemark' && TEXT_FIELDS.has(name))) {
      this.#builder.limits.checkPropertyValues(++this.#values)
      const key = this.#source.name(isData ? this.#dataName : name)
      this.#outrank(key, placemark.feature.properties[key], text)
      setMember(placemark.feature.properties, key, compact(text))
    } else if (name === 'styleurl') placemark.url = compact(text)
    else if (detail && text && !saysNothing(name, text)) placemark.details[detail] = compact(text)
    else if (placemark.geometry || !/^(coord|when)/.test(name)) this.#leaveOut(name, parent, text)
  }

  /** A property has one value. A time that is only spelt another way, as in what Zetland writes, is no loss. */
  #outrank(key: string, lost: unknown, kept: unknown): void {
    if (lost && typeof lost === 'string' && lost !== kept && parseTime(lost) !== parseTime(kept as string))
      this.#source.leaveOut(`another ${quote(key)}`)
  }

  #leaveOut(name: string, parent: string, text: string): void {
    if (text && !saysNothing(name, text)) this.#source.leaveOut(`${parent} ${name}`)
  }

  #endPlacemark({ feature, details, url, settings }: Placemark): void {
    feature.geometry = this.#inGeometry((geometry) => geometry.finish()) ?? null
    const folder = this.#folders.at(-1)
    for (const [name, value] of Object.entries({ ...details, ...(folder && { folder }) })) {
      feature.properties[name] ??= value
      this.#outrank(name, value, feature.properties[name])
    }
    if (url || settings) this.#styled.push([{ url, settings }, feature])
    this.#builder.addFeature(feature)
    this.#placemark = undefined
  }
}
