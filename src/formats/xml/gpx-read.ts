import { LINE, POINT, type Properties, typeOf } from '../../geometry/model.ts'
import { checkPropertyValues } from '../../limits.ts'
import type { Reader } from '../format.ts'
import { setMember } from '../json/cursor.ts'
import { XmlSource } from './parse.ts'

/** GPX's text fields and the properties they become, in the order that its schema requires. */
export const GPX_FIELDS = new Map([
  ['time', 'time'],
  ['name', 'name'],
  ['cmt', 'comment'],
  ['desc', 'description'],
  ['src', 'source'],
  ['sym', 'symbol'],
  ['type', 'type'],
])
const FEATURES = new Set(['wpt', 'rte', 'trk'])
const POINTS = new Set(['wpt', 'rtept', 'trkpt'])

/** A feature for each waypoint, route and track. */
export const readGpx: Reader = (bytes, builder) => {
  const source = new XmlSource('GPX')
  const { points } = builder
  let feature: { name: string; firstPart: number; properties: Properties } | undefined
  let runStart = 0
  let values = 0
  let point: [x: number, y: number, z: number] | undefined
  let extensionDepth = 0

  const endRun = (): void => {
    if (points.count > runStart) builder.addPart(feature?.name === 'wpt' ? POINT : LINE, runStart)
    runStart = points.count
  }

  source.parse(bytes, builder.warn, {
    open(name, parent, attributes) {
      if (extensionDepth > 0 || name === 'extensions') {
        if (extensionDepth++ === 1) builder.warn("Left out the GPX's extensions.")
        return
      }
      const isMisplaced = FEATURES.has(name)
        ? feature
        : POINTS.has(name) && (!feature || point || feature.name === 'wpt')
      if (isMisplaced) throw source.error(`found a ${name} inside ${parent.slice(0, 40) || 'nothing'}`)
      if (FEATURES.has(name)) feature = { name, firstPart: builder.partCount, properties: {} }
      if (POINTS.has(name))
        point = [source.number(attributes.lon, 'lon'), source.number(attributes.lat, 'lat'), Number.NaN]
    },
    close(name, parent, text) {
      if (extensionDepth > 0) {
        extensionDepth--
      } else if (point && POINTS.has(name)) {
        points.add(...point)
        point = undefined
      } else if (point && name === 'ele') {
        if (text) point[2] = source.number(text, 'ele')
      } else if (feature && text && parent === feature.name) {
        checkPropertyValues(++values)
        setMember(feature.properties, GPX_FIELDS.get(name) ?? name, text)
      } else if (point && text) {
        builder.warn('Left out the times and other details of single track and route points.')
      }
      if (extensionDepth > 0) return
      if (name === 'trkseg' || name === feature?.name) endRun()
      if (name !== feature?.name) return
      const { firstPart, properties } = feature
      if (builder.partCount === firstPart) builder.endPart(LINE)
      const type = typeOf(name === 'wpt' ? POINT : LINE, builder.partCount > firstPart + 1)
      builder.addFeature({ geometry: builder.geometry(type, firstPart), properties })
      feature = undefined
    },
  })
  builder.container = 'collection'
}
