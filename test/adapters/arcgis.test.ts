import { arcgisToGeoJSON, geojsonToArcGIS } from '@terraformer/arcgis'
import { expect, it } from 'vitest'
import { fromObject, toObject } from '../../src/adapters/arcgis/index.ts'
import { toGeoJson, toWkt } from '../support/convert.ts'
import { arcgisClasses } from '../support/fake-arcgis.ts'
import { seeded } from '../support/random.ts'
import { randomGeometry } from '../support/random-geometry.ts'
import { multiPolygon, square } from '../support/shapes.ts'

it('agrees with @terraformer/arcgis in both directions', () => {
  const random = seeded(2)
  const partsInOrder = ({ type, coordinates }) => (type === 'MultiPolygon' ? coordinates.toSorted() : coordinates)
  for (let round = 0; round < 100; round++) {
    const geometry = randomGeometry(random)
    expect(partsInOrder(arcgisToGeoJSON(toObject(geometry, arcgisClasses).toJSON()))).toEqual(partsInOrder(geometry))
    const back = toGeoJson(fromObject({ toJSON: () => geojsonToArcGIS(geometry) }), { winding: 'ccw' })
    expect([back.type, partsInOrder(back)]).toEqual([geometry.type, partsInOrder(geometry)])
  }
})

it('gives one flat list of rings, shells clockwise and holes not', () => {
  const polygon = toObject(multiPolygon([[square(0, 0, 9), square(1, 1, 1)], [square(20, 0, 1)]]), arcgisClasses)
  expect(polygon).toBeInstanceOf(arcgisClasses.Polygon)
  expect(polygon.rings).toEqual([square(0, 0, 9).reverse(), square(1, 1, 1), square(20, 0, 1).reverse()])
})

it('reads an empty point, of which @arcgis/core writes only the system', () => {
  expect(fromObject({ toJSON: () => ({ spatialReference: { wkid: 4326 } }) }, 'wkt')).toBe('POINT EMPTY')
})

it('unprojects Web Mercator, and keeps any other system', () => {
  const extent = new arcgisClasses.Extent({
    xmin: 0,
    ymin: 0,
    xmax: 1113194.9079,
    ymax: 6446275.841,
    spatialReference: { wkid: 102100 },
  })
  expect(toWkt(fromObject(extent), { digits: 6 })).toBe('POLYGON((0 0,0 50,10 50,10 0,0 0))')
  expect(fromObject(toObject('SRID=27700;POINT(447000 1141000)', arcgisClasses), 'ewkt')).toBe(
    'SRID=27700;POINT(447000 1141000)',
  )
})
