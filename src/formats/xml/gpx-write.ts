import { nearLongitude } from '../../geometry/mercator.ts'
import { type Feature, type Model, POINT, POLYGON, ringsOf, type Span } from '../../geometry/model.ts'
import { counted, quoteSome } from '../../wording.ts'
import type { Writer } from '../format.ts'
import { TIMES_PROPERTY, timesOf } from '../point-times.ts'
import { keyInAnyCase, propertyText, warnOfTextValues } from '../property-text.ts'
import { formatNumber, joinPoints } from '../text/numbers.ts'
import { range, wrap, wrapList } from '../text/pieces.ts'
import { element, escapeXml } from './escape.ts'
import { GPX_FIELDS, LINK_TEXT } from './gpx-read.ts'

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
  const point = (tag: string, index: number, fields: string): string => {
    const [lon, lat] = [nearLongitude(model.xy[index * 2]), model.xy[index * 2 + 1]].map((v) => formatNumber(v, digits))
    const height = model.z?.[index] ?? Number.NaN
    const inner = (Number.isNaN(height) ? '' : `<ele>${formatNumber(height, digits)}</ele>`) + fields
    return `<${tag} lat="${lat}" lon="${lon}"${inner ? `>${inner}</${tag}>` : '/>'}\n`
  }
  for (const feature of model.features) {
    const timeOf = timesOf(model, feature)
    for (const [start] of runsOf(model, feature, true)) {
      const time = timeOf?.(start)
      yield point(
        'wpt',
        start,
        time ? element('time', time) + fieldsOf(feature, WAYPOINT_FIELDS.slice(1)) : fieldsOf(feature, WAYPOINT_FIELDS),
      )
    }
  }
  for (const tag of ['rte', 'trk']) {
    for (const feature of model.features) {
      if (!!feature.isRoute !== (tag === 'rte') || !hasRuns(model, feature, false)) continue
      const timeOf = timesOf(model, feature)
      const points = (span: Span): Iterable<string> =>
        joinPoints(span, (index) => point(`${tag}pt`, index, element('time', timeOf?.(index))), '')
      const run = (span: Span): Iterable<string> =>
        tag === 'rte' ? points(span) : wrap('<trkseg>\n', points(span), '</trkseg>')
      yield* wrapList(
        `<${tag}>${fieldsOf(feature, TRACK_FIELDS)}`,
        runsOf(model, feature, false),
        run,
        `</${tag}>\n`,
        '',
      )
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

/** A column called "Time" seldom holds the date and time that the schema demands. */
function keyOf(properties: Feature['properties'], property: string): string | undefined {
  return property === 'time' ? property : keyInAnyCase(properties, property)
}

function keysWritten(model: Model, feature: Feature): (string | undefined)[] {
  const fields = hasRuns(model, feature, true) ? WAYPOINT_FIELDS : TRACK_FIELDS
  const keys = fields.map(([, property]) => keyOf(feature.properties, property))
  return [...keys, keyOf(feature.properties, 'link') && LINK_TEXT, timesOf(model, feature) && TIMES_PROPERTY]
}

function fieldsOf({ properties }: Feature, fields: [tag: string, property: string][]): string {
  const textOf = (property: string): string | undefined =>
    propertyText(properties?.[keyOf(properties, property) ?? property])
  const field = ([tag, property]: [string, string]): string => {
    const text = textOf(property)
    if (tag !== 'link' || text === undefined) return element(tag, text)
    return `<link href="${escapeXml(text)}">${element('text', textOf(LINK_TEXT))}</link>`
  }
  return fields.map(field).join('')
}
