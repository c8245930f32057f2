import { readFileSync } from 'node:fs'
import { wktToGeoJSON } from 'betterknown'
import { expect, it } from 'vitest'
import { unlessRefused } from '../../src/errors.ts'
import { read } from '../../src/gis.ts'
import { toGeoJson, write } from '../../src/index.ts'
import { sample } from '../support/corpus.ts'
import { QUIRKS, quirk, TCX } from '../support/fixtures.ts'
import { seeded, times } from '../support/random.ts'
import { randomGeometry } from '../support/random-geometry.ts'
import { refusal } from '../support/refusal.ts'

function expectSameAsText(input, options = {}) {
  const [ours, theirs]: string[][] = [[], []]
  const objects = toGeoJson(input, { ...options, onWarning: (warning) => ours.push(warning) })
  const text = write(input, 'geojson', { ...options, onWarning: (warning) => theirs.push(warning) })
  expect([objects, ours]).toStrictEqual([JSON.parse(text), theirs])
}

it.each([
  'POINT EMPTY',
  'SRID=27700;MULTIPOINT ZM (1 2 3 4,5 6 7 8)',
  'GEOMETRYCOLLECTION(POINT Z (1 2 3),POINT EMPTY,LINESTRING(1 2))',
  'POINT(1 2)\nPOLYGON EMPTY\nnonsense(',
  '{"type":"Feature","id":7,"note":1,"properties":null,"geometry":null,"crs":{"properties":{"name":"EPSG:3857"}}}',
  '{"type":"FeatureCollection","name":"a","features":[{"type":"LineString","coordinates":[[1,2,3],[4,5]]}]}',
  read(TCX),
  readFileSync('test/fixtures/faults/timed.gpx'),
])('gives what the text would parse to: %#', (input) => expectSameAsText(input))

it('does so for every file of quirks', () => {
  const models = QUIRKS.flatMap((name) => unlessRefused(() => read(quirk(name))) ?? [])
  expect(models.length).toBeGreaterThan(10)
  for (const model of models) expectSameAsText(model)
})

it.each([{ digits: 2 }, { tolerance: 500, winding: 'cw' }, { maxLength: 5000 }])('takes the options %o', (options) => {
  expectSameAsText(sample(), options)
})

it('agrees with betterknown', () => {
  const random = seeded(2)
  for (const geometry of times(50, () => randomGeometry(random, ['Point', 'LineString', 'Polygon'], false))) {
    const wkt = write(geometry, 'wkt')
    expect(toGeoJson(wkt)).toEqual(wktToGeoJSON(wkt))
  }
})

it('refuses an option that it does not know', () => {
  expect(refusal(() => toGeoJson('POINT(1 2)', { digit: 1 } as object)).code).toBe('unknown-option')
})
