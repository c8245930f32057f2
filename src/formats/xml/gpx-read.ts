import type { ModelBuilder } from '../../geometry/builder.ts'
import { LINE, POINT, type Properties, typeOf } from '../../geometry/model.ts'
import type { Reader } from '../format.ts'
import { setMember } from '../json/cursor.ts'
import { parseTime } from '../point-times.ts'
import { compact } from '../text/long-text.ts'
import { TrackSegments } from '../track-segments.ts'
import { type Attributes, type XmlHandler, XmlSource } from './parse.ts'

/** GPX's text fields and the properties they become, in the order that its schema requires. */
export const GPX_FIELDS = new Map([
  ['time', 'time'],
  ['name', 'name'],
  ['cmt', 'comment'],
  ['desc', 'description'],
  ['src', 'source'],
  ['link', 'link'],
  ['sym', 'symbol'],
  ['type', 'type'],
])
export const LINK_TEXT = 'linkText'
const FEATURES = new Set(['wpt', 'rte', 'trk'])
const POINTS = new Set(['wpt', 'rtept', 'trkpt'])
const PROSE = new Set(['name', 'cmt', 'desc'])

/** A feature for each waypoint, route and track. */
export const readGpx: Reader = (bytes, builder) => {
  const source = new XmlSource('GPX', builder)
  source.parse(bytes, new GpxHandler(source, builder))
  builder.container = 'collection'
}

interface GpxFeature {
  /** Of its element. */
  name: string
  firstPart: number
  segments: TrackSegments
  properties: Properties
  hasTimes?: true
}

class GpxHandler implements XmlHandler {
  readonly #source: XmlSource
  readonly #builder: ModelBuilder
  #feature?: GpxFeature
  /** Its index in the pool, or -1 if it had no position. */
  #point?: number
  #links = 0
  #values = 0
  #extensionDepth = 0

  constructor(source: XmlSource, builder: ModelBuilder) {
    this.#source = source
    this.#builder = builder
  }

  holdsMarkup(name: string): boolean {
    return PROSE.has(name)
  }

  open(name: string, parent: string, attributes: Attributes): void {
    const feature = this.#feature
    if (this.#extensionDepth > 0 || name === 'extensions') {
      this.#extensionDepth++
      // Garmin keeps the road from one point of a route to the next here.
      if (name === 'rpt' && feature?.name === 'rte') this.#addPoint(attributes)
      else if (this.#extensionDepth > 1 && name !== 'routepointextension') this.#source.leaveOut('extensions')
      return
    }
    const isMisplaced = FEATURES.has(name)
      ? feature
      : POINTS.has(name) && (!feature || this.#point !== undefined || feature.name === 'wpt')
    if (isMisplaced) throw this.#source.error(`found a ${name} inside ${parent.slice(0, 40) || 'nothing'}`)
    if (FEATURES.has(name)) {
      this.#feature = {
        name,
        firstPart: this.#builder.partCount,
        segments: new TrackSegments(this.#builder),
        properties: {},
      }
      this.#links = 0
    }
    if (POINTS.has(name)) this.#point = this.#addPoint(attributes)
    if (name !== 'link') return
    if (parent === feature?.name && this.#links++ === 0) feature.properties.link = attributes.href ?? ''
    else this.#source.leaveOut(parent === feature?.name ? 'links after the first' : `${parent} link`)
  }

  close(name: string, parent: string, text: string): void {
    const feature = this.#feature
    if (this.#extensionDepth > 0) this.#extensionDepth--
    else if (!feature) this.#source.leaveOut(text && `${parent} ${name}`)
    else if (name === feature.name) this.#endFeature(feature)
    else if (name === 'trkseg') feature.segments.endSegment()
    else if (POINTS.has(name)) this.#point = undefined
    else if (text) this.#takeText(name, parent, text, feature)
  }

  #takeText(name: string, parent: string, text: string, feature: GpxFeature): void {
    const { points } = this.#builder
    const point = this.#point
    const time = name === 'time' && parent !== feature.name ? parseTime(text) : Number.NaN
    if (point !== undefined && name === 'ele') {
      if (point >= 0) points.setHeight(point, this.#source.height(text))
    } else if (parent === feature.name) {
      this.#builder.limits.checkPropertyValues(++this.#values)
      setMember(feature.properties, GPX_FIELDS.get(name) ?? name, compact(text))
    } else if (point !== undefined && !Number.isNaN(time)) {
      if (point >= 0) points.setMeasure(point, time)
      feature.hasTimes = true
    } else if (name === 'text' && this.#links === 1 && (point === undefined || feature.name === 'wpt')) {
      feature.properties[LINK_TEXT] = text
    } else {
      this.#source.leaveOut(`${parent} ${name}`)
    }
  }

  #addPoint({ lon, lat }: Attributes): number {
    const builder = this.#builder
    try {
      builder.points.add(this.#source.number(lon, 'lon'), this.#source.number(lat, 'lat'))
      return builder.points.count - 1
    } catch (error) {
      if (this.#feature?.name === 'wpt') builder.dropGeometry(error, builder.mark())
      else builder.skip('a point', error)
      return -1
    }
  }

  #endFeature({ name, firstPart, segments, properties, hasTimes }: GpxFeature): void {
    const builder = this.#builder
    if (name !== 'wpt') segments.finish()
    else if (this.#point !== undefined && this.#point >= 0) builder.addPart(POINT, this.#point)
    const isEmpty = builder.partCount === firstPart
    if (isEmpty && name !== 'wpt') builder.endPart(LINE)
    const type = typeOf(name === 'wpt' ? POINT : LINE, builder.partCount > firstPart + 1)
    const geometry =
      isEmpty && name === 'wpt' ? null : { ...builder.geometry(type, firstPart), ...(hasTimes && { hasTimes }) }
    builder.addFeature({ geometry, properties, ...(name === 'rte' && { isRoute: true }) })
    this.#feature = undefined
    this.#point = undefined
  }
}
