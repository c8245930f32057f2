import { expect, it } from 'vitest'
import wkx from 'wkx'
import { read, write } from '../../src/index.ts'
import { toGeoJson } from '../support/convert.ts'
import { seeded, times } from '../support/random.ts'
import { randomGeometry } from '../support/random-geometry.ts'
import { collection, feature } from '../support/shapes.ts'

/** What each format can hold, beyond one line in two dimensions. */
const HOLDS: Record<string, string> = {
  wkt: 'z types features collections',
  ewkt: 'z types features collections',
  wkb: 'z types features collections',
  ewkb: 'z types features collections',
  geojson: 'z types features collections names ids',
  'geojson-polyline': 'types features collections names ids',
  esri: 'z types features names ids',
  kml: 'z types features collections names ids',
  csv: 'z types features collections names ids',
  tsv: 'z types features collections names ids',
  gpx: 'z features names',
  flexpolyline: 'z',
  polyline: '',
  polyline7: '',
}
const FORMATS = Object.keys(HOLDS)
const NAMES = ['Café', 'a,b;c|d', '"quoted"', '<&>', '=1+1', 'two\nlines', '北海道 🙂', 'POINT(1 2)']

it.each(FORMATS)('goes from %s through every other format and loses only what one cannot hold', (first) => {
  const random = seeded(FORMATS.indexOf(first))
  for (const second of FORMATS.flatMap((format) => [format, format, format, format])) {
    const both = (what: string) => HOLDS[first].includes(what) && HOLDS[second].includes(what)
    const hasZ = both('z') && random.next() < 0.5
    const simple = (types = both('types') ? undefined : ['LineString']) => randomGeometry(random, types, hasZ)
    const geometry = () =>
      both('collections') && random.next() < 0.2
        ? { type: 'GeometryCollection', geometries: [simple(['Point']), simple(['Polygon'])] }
        : simple()
    const features = times(both('features') ? random.int(1, 3) : 1, (index) => ({
      ...feature(geometry(), { name: random.pick(NAMES) }),
      id: `f${index}`,
    }))

    const middle = write(write(collection(features), first as never), second as never, {
      from: first === 'polyline7' ? first : undefined,
    })
    const model = read(middle, { from: second === 'polyline7' ? second : undefined })
    const result = toGeoJson(model, { winding: 'ccw' })
    const geometries = (result.features ?? [result]).map((each) => each.geometry ?? each)
    expect(geometries, `${first} to ${second}`).toEqual(features.map((each) => each.geometry))
    if (both('names'))
      expect(model.features.map((each) => each.properties?.name)).toEqual(features.map((each) => each.properties.name))
    if (both('ids')) expect(model.features.map(({ id }) => id)).toEqual(features.map(({ id }) => id))
  }
})

it('writes WKT and WKB that wkx reads, and reads what wkx writes', () => {
  const random = seeded(5)
  for (let round = 0; round < 200; round++) {
    const geometry = randomGeometry(random, undefined, round % 2 === 0)
    const theirs = wkx.Geometry.parseGeoJSON(geometry)
    for (const input of [theirs.toWkt(), theirs.toWkb(), theirs.toEwkb()]) expect(toGeoJson(input)).toEqual(geometry)
    for (const output of [write(geometry, 'wkt'), Buffer.from(write(geometry, 'ewkb', { binary: true }))]) {
      expect(wkx.Geometry.parse(output).toGeoJSON()).toEqual(geometry)
    }
  }
})
