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
import { keyInAnyCase, propertyNames, propertyText, warnOfTextValues } from '../property-text.ts'
import { range, wrap, wrapList } from '../text/pieces.ts'
import { PositionWriter } from '../text/positions.ts'
import { element, escapeXml } from './escape.ts'
import { styleElement } from './kml-style.ts'

const OPEN = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n'

export const kmlWriter: Writer = {
  contentType: 'application/vnd.google-earth.kml+xml',
  needsLngLat: true,
  needsValidParts: true,
  holds: ['ids', 'properties', 'z', 'srid'],
  write(model, { digits }, warn) {
    warnOfTextValues(model, propertyNames(model), 'KML', warn)
    const positions = new PositionWriter(model, { separator: ',', glue: ' ' }, digits)
    const placemark = (feature: Feature): Iterable<string> =>
      wrap(
        placemarkHead(feature),
        feature.geometry ? geometryOf(model, feature.geometry, positions) : [],
        '</Placemark>\n',
      )
    return wrapList(OPEN, model.features, placemark, '</Document></kml>\n', '')
  },
}

// Simplestyle properties are written as data too, where readers that know no styles will find them.
function placemarkHead(feature: Feature): string {
  const { id } = feature
  const properties = feature.properties ?? {}
  const [name, description] = ['name', 'description'].map((key) => keyInAnyCase(properties, key) ?? key)
  const data = Object.entries(properties)
    .filter(([key, value]) => key !== name && key !== description && propertyText(value) !== undefined)
    .map(([key, value]) => `<Data name="${escapeXml(key)}">${element('value', propertyText(value))}</Data>`)
  return (
    `<Placemark${id === undefined ? '' : ` id="${escapeXml(String(id))}"`}>` +
    element('name', propertyText(properties[name])) +
    element('description', propertyText(properties[description])) +
    styleElement(properties) +
    (data.length > 0 ? `<ExtendedData>${data.join('')}</ExtendedData>` : '')
  )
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
