import { nearLongitude } from '../../geometry/mercator.ts'
import { type Feature, type Model, POINT, POLYGON, ringsOf, type Span } from '../../geometry/model.ts'
import { counted, quoteSome } from '../../wording.ts'
import type { Writer } from '../format.ts'
import { heightOfPoint, timeOfPoint } from '../point-details.ts'
import { hasTimes, TIMES_PROPERTY, timesOf } from '../point-times.ts'
import { keyInAnyCase, warnOfTextValues } from '../property-text.ts'
import { formatNumber, joinPoints } from '../text/numbers.ts'
import { chain, range, wrap, wrapList } from '../text/pieces.ts'
import { element } from './escape.ts'
import { GPX_FIELDS, LINK_TEXT } from './gpx-read.ts'
import { valueBetween, valueElement } from './values.ts'

const OPEN =
  '<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1" creator="Zetland" xmlns="http://www.topografix.com/GPX/1/1">\n'
const WAYPOINT_FIELDS = [...GPX_FIELDS]
const TRACK_FIELDS = WAYPOINT_FIELDS.filter(([tag]) => tag !== 'time' && tag !== 'sym')

export const gpxWriter: Writer = {
  contentType: 'application/gpx+xml',
  needsLngLat: true,
  holds: ['properties', 'z', 'times', 'srid'],
  write(model, { digits }, warn) {
    const [kept, lost] = [new Set<string>(), new Set<string>()]
    let empty = 0
    for (const feature of model.features) {
      const isEmpty = !hasRuns(model, feature, true) && !hasRuns(model, feature, false)
      const keys = isEmpty ? [] : keysWritten(model, feature)
      if (isEmpty) empty++
      else for (const key of Object.keys(feature.properties ?? {})) (keys.includes(key) ? kept : lost).add(key)
      const lists =
        keys.includes(TIMES_PROPERTY) && !hasTimes(feature) ? feature.properties?.[TIMES_PROPERTY] : undefined
      for (const key of Object.keys(lists ?? {})) if (key !== 'times') lost.add(`${TIMES_PROPERTY}.${key}`)
    }
    kept.delete(TIMES_PROPERTY)
    if (lost.size > 0) warn(`GPX has no place for the properties ${quoteSome(lost)}.`)
    if (model.partKinds.includes(POLYGON)) warn('GPX has no polygons: each ring became a track segment.')
    if (empty > 0) warn(`Left out ${counted(empty, 'feature')} with no points.`)
    warnOfTextValues(model, [...kept], 'GPX', warn)
    return wrap(OPEN, body(model, digits), '</gpx>\n')
  },
}

// The schema puts waypoints first, then routes, then tracks.
function* body(model: Model, digits?: number): Generator<string> {
  const position = (tag: string, index: number): string => {
    const [lon, lat] = [nearLongitude(model.xy[index * 2]), model.xy[index * 2 + 1]].map((v) => formatNumber(v, digits))
    return `<${tag} lat="${lat}" lon="${lon}"`
  }
  const details = (time: string | undefined, height = Number.NaN): string =>
    (Number.isNaN(height) ? '' : `<ele>${formatNumber(height, digits)}</ele>`) + element('time', time)
  const point = (tag: string, index: number, inner: string): string =>
    `${position(tag, index)}${inner ? `>${inner}</${tag}>` : '/>'}\n`
  for (const feature of model.features) {
    if (!hasRuns(model, feature, true)) continue
    const timeOf = timesOf(model, feature)
    const [ownTime, ownHeight] = [timeOfPoint(feature)?.value, heightOfPoint(feature)?.value]
    for (const [start] of runsOf(model, feature, true)) {
      const time = timeOf?.(start) ?? ownTime
      const inner = details(time, ownHeight ?? model.z?.[start])
      const fields = fieldsOf(feature, time ? WAYPOINT_FIELDS.slice(1) : WAYPOINT_FIELDS)
      if (fields.length === 0) yield point('wpt', start, inner)
      else yield* wrap(`${position('wpt', start)}>${inner}`, chain(...fields), '</wpt>\n')
    }
  }
  for (const tag of ['rte', 'trk']) {
    for (const feature of model.features) {
      if (!!feature.isRoute !== (tag === 'rte') || !hasRuns(model, feature, false)) continue
      const timeOf = timesOf(model, feature)
      const points = (span: Span): Iterable<string> =>
        joinPoints(span, (index) => point(`${tag}pt`, index, details(timeOf?.(index), model.z?.[index])), '')
      const run = (span: Span): Iterable<string> =>
        tag === 'rte' ? points(span) : wrap('<trkseg>\n', points(span), '</trkseg>')
      yield* chain([`<${tag}>`], ...fieldsOf(feature, TRACK_FIELDS))
      yield* wrapList('', runsOf(model, feature, false), run, `</${tag}>\n`, '')
    }
  }
}

/** Its points, or else its lines and rings. */
function* runsOf(model: Model, { geometry }: Feature, arePoints: boolean): Generator<Span> {
  for (const part of range(geometry?.firstPart ?? 0, geometry?.endPart ?? 0)) {
    if ((model.partKinds[part] === POINT) !== arePoints) continue
    for (const span of ringsOf(model, part)) if (span[1] > span[0]) yield span
  }
}

function hasRuns(model: Model, feature: Feature, arePoints: boolean): boolean {
  return !runsOf(model, feature, arePoints).next().done
}

/** A time is written only if it is the date and time that the schema demands. */
function keyOf(properties: Feature['properties'], property: string): string | undefined {
  if (property !== 'time') return keyInAnyCase(properties, property)
  return typeof properties?.time === 'string' && /^\d{4}-\d\d-\d\dT/.test(properties.time) ? property : undefined
}

function keysWritten(model: Model, feature: Feature): (string | undefined)[] {
  const fields = hasRuns(model, feature, true) ? WAYPOINT_FIELDS : TRACK_FIELDS
  const keys = fields.map(([, property]) => keyOf(feature.properties, property))
  keys.push(timeOfPoint(feature)?.key, heightOfPoint(feature)?.key)
  return [...keys, keyOf(feature.properties, 'link') && LINK_TEXT, timesOf(model, feature) && TIMES_PROPERTY]
}

/** An element for each that the feature has. */
function fieldsOf({ properties }: Feature, fields: [tag: string, property: string][]): Iterable<string>[] {
  return fields.flatMap(([tag, property]) => {
    const key = keyOf(properties, property)
    const value = key && properties?.[key]
    if (value === undefined || value === null) return []
    if (tag !== 'link') return [valueElement(tag, value)]
    return [
      chain(valueBetween('<link href="', value, '">'), valueElement('text', properties?.[LINK_TEXT]), ['</link>']),
    ]
  })
}
