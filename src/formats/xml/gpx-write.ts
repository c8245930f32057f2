import { nearLongitude } from '../../geometry/mercator.ts'
import { type Feature, type Model, POINT, POLYGON, ringsOf, type Span } from '../../geometry/model.ts'
import { counted, quoteSome } from '../../wording.ts'
import type { Writer } from '../format.ts'
import { propertyNames, propertyText, warnOfTextValues } from '../property-text.ts'
import { formatNumber, joinPoints } from '../text/numbers.ts'
import { range, wrap, wrapList } from '../text/pieces.ts'
import { element } from './escape.ts'
import { GPX_FIELDS } from './gpx-read.ts'

const OPEN =
  '<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1" creator="Zetland" xmlns="http://www.topografix.com/GPX/1/1">\n'
const WAYPOINT_FIELDS = [...GPX_FIELDS]
const TRACK_FIELDS = WAYPOINT_FIELDS.filter(([tag]) => tag !== 'time' && tag !== 'sym')

export const gpxWriter: Writer = {
  contentType: 'application/gpx+xml',
  needsLngLat: true,
  holds: ['properties', 'z', 'srid'],
  write(model, { digits }, warn) {
    const fields = model.partKinds.every((kind) => kind === POINT) ? WAYPOINT_FIELDS : TRACK_FIELDS
    const kept = fields.map(([, property]) => property)
    const lost = propertyNames(model).filter((name) => !kept.includes(name))
    if (lost.length > 0) warn(`GPX has no place for the properties ${quoteSome(lost)}.`)
    if (model.partKinds.includes(POLYGON)) warn('GPX has no polygons: each ring became a track segment.')
    const empty = model.features.filter((feature) => runsOf(model, feature).next().done).length
    if (empty > 0) warn(`Left out ${counted(empty, 'feature')} with no points.`)
    warnOfTextValues(model, kept, 'GPX', warn)
    return wrap(OPEN, body(model, digits), '</gpx>\n')
  },
}

// The schema puts every waypoint before any track.
function* body(model: Model, digits?: number): Generator<string> {
  const point = (tag: string, index: number, fields = ''): string => {
    const [lon, lat] = [nearLongitude(model.xy[index * 2]), model.xy[index * 2 + 1]].map((v) => formatNumber(v, digits))
    const height = model.z?.[index] ?? Number.NaN
    const inner = (Number.isNaN(height) ? '' : `<ele>${formatNumber(height, digits)}</ele>`) + fields
    return `<${tag} lat="${lat}" lon="${lon}"${inner ? `>${inner}</${tag}>` : '/>'}\n`
  }
  for (const feature of model.features) {
    for (const [isPoint, [start]] of runsOf(model, feature)) {
      if (isPoint) yield point('wpt', start, fieldsOf(feature, WAYPOINT_FIELDS))
    }
  }
  const segment = (span: Span): Iterable<string> =>
    wrap(
      '<trkseg>\n',
      joinPoints(span, (index) => point('trkpt', index), ''),
      '</trkseg>',
    )
  for (const feature of model.features) {
    const segments: Span[] = []
    for (const [isPoint, span] of runsOf(model, feature)) if (!isPoint) segments.push(span)
    if (segments.length > 0)
      yield* wrapList(`<trk>${fieldsOf(feature, TRACK_FIELDS)}`, segments, segment, '</trk>\n', '')
  }
}

function* runsOf(model: Model, { geometry }: Feature): Generator<[isPoint: boolean, span: Span]> {
  for (const part of range(geometry?.firstPart ?? 0, geometry?.endPart ?? 0)) {
    for (const span of ringsOf(model, part)) if (span[1] > span[0]) yield [model.partKinds[part] === POINT, span]
  }
}

function fieldsOf({ properties }: Feature, fields: [tag: string, property: string][]): string {
  return fields.map(([tag, property]) => element(tag, propertyText(properties?.[property]))).join('')
}
