// What a file holds beside its geometry is kept, or named in a warning.
import { describe, expect, it } from 'vitest'
import { read } from '../../src/gis.ts'

const warningsOf = (input) => read(input).warnings.join('\n')

describe('Esri JSON', () => {
  const paths = [
    [
      [1, 2],
      [3, 4],
    ],
  ]

  it.each([
    [{ x: 1, y: 2, name: 'Pier' }, '"name"'],
    [{ paths, id: 7, rings: paths }, '"id", "rings"'],
    [{ xmin: 0, ymin: 0, xmax: 1, ymax: 1, zmin: 0, zmax: 5 }, '"zmin", "zmax"'],
    [{ features: [{ geometry: { paths, name: 'Road' } }] }, '"name"'],
    [{ geometry: { paths }, attributes: {}, symbol: { type: 'esriSLS' } }, '"symbol"'],
  ])('names what it drops of %j', (object, names) => {
    for (const input of [object, JSON.stringify(object)]) expect(warningsOf(input)).toContain(`members: ${names}.`)
  })

  it.each([
    { x: 1, y: 2, z: 3, m: 4, type: 'point', spatialReference: { wkid: 4326 } },
    { paths, hasZ: false, hasM: false },
    { geometry: { paths }, attributes: {} },
  ])('drops nothing of %j', (object) => {
    expect(warningsOf(object)).toBe('')
  })
})

describe('TopoJSON', () => {
  const point = { type: 'Point', coordinates: [1, 2] }
  const group = (member: object, more = {}) => ({ type: 'GeometryCollection', geometries: [member], ...more })
  const topology = (layer: object, more = {}) => ({ type: 'Topology', arcs: [], objects: { layer }, ...more })

  it.each([
    [topology(group(point, { id: 1, properties: { source: 'Survey' } })), 'members: "id", "properties".'],
    [topology(group(group({ ...point, properties: { a: 1 } }))), 'members: "properties".'],
    [topology(group({ ...point, title: 'Pier' })), 'members: "title".'],
    [topology(point, { copyright: 'Survey' }), 'members: "copyright".'],
    [topology({ ...point, id: [1] }), 'members: "id".'],
    [topology({ ...point, properties: 'Pier' }), 'members: "properties".'],
  ])('names what it drops of %j', (object, names) => {
    for (const input of [object, JSON.stringify(object)]) expect(warningsOf(input)).toContain(names)
  })

  it('drops nothing of a plain file', () => {
    const member = { ...point, id: 0, properties: { a: 1 }, bbox: [1, 2, 1, 2] }
    for (const layer of [member, group(member), group(member, { properties: {} })])
      expect(warningsOf(topology(layer, { bbox: member.bbox }))).toBe('')
  })
})

describe('KML', () => {
  const data = (name: string, value: string) => `<Data name="${name}"><value>${value}</value></Data>`
  const placemark = (own: string, extended: string) =>
    read(`<kml><Placemark>${own}<ExtendedData>${extended}</ExtendedData></Placemark></kml>`)

  it.each([
    ['', data('a', '1') + data('a', '2'), 'a'],
    ['', `<SchemaData><SimpleData name="a">1</SimpleData></SchemaData>${data('a', '2')}`, 'a'],
    ['<name>1</name>', data('name', '2'), 'name'],
    ['<phoneNumber>1</phoneNumber>', data('phone', '2'), 'phone'],
  ])('names a property that has two values in %s%s', (own, extended, name) => {
    const { features, warnings } = placemark(own, extended)
    expect([features[0].properties, warnings]).toEqual([{ [name]: '2' }, [`Left out of the KML: another "${name}".`]])
  })

  it.each([
    ['<name>1</name>', data('name', '1') + data('constructor', '2')],
    ['<name/>', data('name', '1')],
    ['<TimeStamp><when>2021-03-01T10:00:00Z</when></TimeStamp>', data('time', '2021-03-01 10:00:00')],
  ])('drops nothing of %s%s', (own, extended) => {
    expect(placemark(own, extended).warnings).toEqual([])
  })
})
