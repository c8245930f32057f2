import {
  type Feature,
  type Geometry,
  isMulti,
  type Model,
  POINT,
  POLYGON,
  pointsOf,
  ringsOf,
  type Span,
} from '../../geometry/model.ts'
import type { Writer } from '../format.ts'
import { timeOfPoint } from '../point-details.ts'
import { hasTimes, TIMES_PROPERTY, timesOf, warnOfStaleTimes } from '../point-times.ts'
import { keyInAnyCase, propertyNames, warnOfTextValues } from '../property-text.ts'
import { formatNumber, joinPoints } from '../text/numbers.ts'
import { chain, range, wrap, wrapList } from '../text/pieces.ts'
import { PositionWriter } from '../text/positions.ts'
import { styleElement } from './kml-style.ts'
import { valueBetween, valueElement } from './values.ts'

const OPEN = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"'
const GX = ' xmlns:gx="http://www.google.com/kml/ext/2.2"'

type TimeOf = ReturnType<typeof timesOf>

export const kmlWriter: Writer = {
  contentType: 'application/vnd.google-earth.kml+xml',
  needsLngLat: true,
  needsValidParts: true,
  holds: ['ids', 'properties', 'z', 'times', 'srid'],
  write(model, { digits }, warn) {
    const timed = model.features.filter((feature) => timesOf(model, feature))
    const tracks = new Set(timed.filter(({ geometry }) => geometry?.type.endsWith('LineString')))
    const names = propertyNames(model).filter((name) => name !== TIMES_PROPERTY || tracks.size === 0)
    warnOfTextValues(model, names, 'KML', warn)
    warnOfStaleTimes(model, warn)
    if (timed.some((feature) => hasTimes(feature) && !tracks.has(feature) && feature.geometry?.type !== 'Point')) {
      warn('Left out the times of points that are not in lines, which KML cannot hold.')
    }
    const positions = new PositionWriter(model, { separator: ',', glue: ' ' }, digits)
    function* placemark(feature: Feature): Generator<string> {
      const { geometry } = feature
      const timeOf = timesOf(model, feature)
      const ownTime = geometry?.type === 'Point' ? timeOf?.(pointsOf(model, geometry.firstPart)[0]) : undefined
      yield* placemarkHead(feature, ownTime ?? timeOfPoint(feature)?.value, tracks.has(feature))
      if (geometry) {
        yield* tracks.has(feature) ? trackOf(model, geometry, timeOf, digits) : geometryOf(model, geometry, positions)
      }
      yield '</Placemark>\n'
    }
    const open = `${OPEN}${tracks.size > 0 ? GX : ''}><Document>\n`
    return wrapList(open, model.features, placemark, '</Document></kml>\n', '')
  },
}

// Simplestyle properties are written as data too, where readers that know no styles will find them.
function* placemarkHead(feature: Feature, time: string | undefined, isTrack: boolean): Generator<string> {
  const { id } = feature
  const properties = feature.properties ?? {}
  const [name, description] = ['name', 'description'].map((key) => keyInAnyCase(properties, key) ?? key)
  yield* id === undefined ? ['<Placemark>'] : valueBetween('<Placemark id="', String(id), '">')
  yield* valueElement('name', properties[name])
  yield* valueElement('description', properties[description])
  if (time) yield `<TimeStamp><when>${time}</when></TimeStamp>`
  yield* styleElement(properties)
  const isInTrack = (key: string): boolean =>
    isTrack && key === TIMES_PROPERTY && Object.keys(properties[key] as object).join() === 'times'
  const keys = Object.keys(properties).filter(
    (key) => key !== name && key !== description && (properties[key] ?? null) !== null && !isInTrack(key),
  )
  function* data(key: string): Generator<string> {
    yield* valueBetween('<Data name="', key, '">')
    yield* valueBetween('<value>', properties[key], '</value></Data>')
  }
  if (keys.length > 0) yield* wrapList('<ExtendedData>', keys, data, '</ExtendedData>', '')
}

function trackOf(model: Model, geometry: Geometry, timeOf: TimeOf, digits?: number): Iterable<string> {
  const { type, firstPart, endPart } = geometry
  const when = (point: number): string => `<when>${timeOf?.(point) ?? ''}</when>`
  const coord = (point: number): string => {
    const numbers = [model.xy[point * 2], model.xy[point * 2 + 1], model.z?.[point] ?? Number.NaN]
    return `<gx:coord>${numbers.flatMap((value) => (Number.isNaN(value) ? [] : formatNumber(value, digits))).join(' ')}</gx:coord>`
  }
  const track = (part: number): Iterable<string> => {
    const span = pointsOf(model, part)
    return wrap('<gx:Track>', chain(joinPoints(span, when, ''), joinPoints(span, coord, '')), '</gx:Track>')
  }
  if (!isMulti(type)) return track(firstPart)
  return wrapList('<gx:MultiTrack>', range(firstPart, endPart), track, '</gx:MultiTrack>', '')
}

function geometryOf(model: Model, geometry: Geometry, positions: PositionWriter): Iterable<string> {
  const { type, firstPart, endPart, geometries, hasZ } = geometry
  const shape = (tag: string, span: Span): Iterable<string> =>
    positions.list(span, { hasZ, hasM: false }, `<${tag}><coordinates>`, `</coordinates></${tag}>`)
  const boundary = ([index, ring]: [number, Span]): Iterable<string> => {
    const tag = index === 0 ? 'outerBoundaryIs' : 'innerBoundaryIs'
    return wrap(`<${tag}>`, shape('LinearRing', ring), `</${tag}>`)
  }
  const part = (index: number): Iterable<string> =>
    model.partKinds[index] === POLYGON
      ? wrapList('<Polygon>', ringsOf(model, index).entries(), boundary, '</Polygon>', '')
      : shape(model.partKinds[index] === POINT ? 'Point' : 'LineString', pointsOf(model, index))
  const [open, close] = ['<MultiGeometry>', '</MultiGeometry>']
  if (geometries) return wrapList(open, geometries, (member) => geometryOf(model, member, positions), close, '')
  return isMulti(type) ? wrapList(open, range(firstPart, endPart), part, close, '') : part(firstPart)
}
