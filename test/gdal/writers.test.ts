// GDAL must read back what is written, with the same geometry and attributes.
import { describe, expect, it } from 'vitest'
import { type FormatName, write } from '../../src/index.ts'
import { toGeoJson } from '../support/convert.ts'
import { geometryOfType, TYPES, workspace } from '../support/gdal.ts'
import { seeded, times } from '../support/random.ts'
import { collection, feature } from '../support/shapes.ts'

const NAMES = ['Café', 'a,b;c|d', '"quoted"', '<&>', '北海道 🙂']
const CSV = '-oo KEEP_GEOM_COLUMNS=NO -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat'

function layer(types: string[], hasZ: boolean) {
  const random = seeded(types.join().length)
  return times(types.length * 5, (at) =>
    feature(geometryOfType(random, types[at % types.length], hasZ), {
      name: NAMES[at % NAMES.length],
      count: at - 2,
      share: at - 3.5,
      big: 5_000_000_000 + at,
      note: at === 1 ? null : `-${at}.5`,
    }),
  )
}

const LAYERS = [...TYPES.map((type) => [type]), TYPES].flatMap((types) =>
  [false, true].map(
    (hasZ) => [`${types.length > 1 ? 'mixed' : types[0]}${hasZ ? ' Z' : ''}`, layer(types, hasZ)] as const,
  ),
)

const geometriesOf = (features) =>
  toGeoJson(collection(features), { winding: 'ccw' }).features.map(({ geometry }) => geometry)

function readBack(features, format: FormatName, options = '') {
  const name = `out.${format === 'esri' ? 'json' : format}`
  return workspace({ [name]: write(collection(features), format) }).features(`${name} ${options}`.trim())
}

describe.each(LAYERS)('%s', (_, features) => {
  it.each(['geojson', 'esri'] as const)('as %s', (format) => {
    const theirs = readBack(features, format)
    expect(geometriesOf(theirs)).toEqual(geometriesOf(features))
    // GDAL leaves out an Esri attribute that is null.
    expect(theirs.map(({ properties }) => ({ note: null, ...properties }))).toEqual(
      features.map(({ properties }) => properties),
    )
  })

  it.each(['kml', 'csv', 'tsv'] as const)('as %s, with attributes as text', (format) => {
    const theirs = readBack(features, format, format === 'kml' ? '' : CSV)
    const textsOf = ({ properties: { Name, name = Name, count, share, big, note } }) =>
      [name, count, share, big, note].map((value) => String(value ?? ''))
    expect(geometriesOf(theirs)).toEqual(geometriesOf(features))
    expect(theirs.map(textsOf)).toEqual(features.map(textsOf))
  })

  it.each(['wkt', 'wkb', 'ewkb'] as const)('as %s', (format) => {
    const cells = write(collection(features), format)
      .split('\n')
      .map((line, at) => `${at},"${line}"`)
    const { features: read } = workspace({ 'out.csv': `n,g\n${cells.join('\n')}\n` })
    expect(geometriesOf(read('out.csv -oo GEOM_POSSIBLE_NAMES=g'))).toEqual(geometriesOf(features))
  })
})

it.each(['geojson', 'esri'] as const)('keeps the ids and the coordinate system of %s', (format) => {
  const source = collection([7, 9].map((id) => ({ ...feature({ type: 'Point', coordinates: [318000, 176000] }), id })))
  const report = workspace({ 'out.json': write(source, format, { srid: 27700 }) }).run('ogrinfo -al out.json')
  expect(report).toMatch(/British National Grid.*OGRFeature\(\w+\):7\n.*OGRFeature\(\w+\):9\n/s)
})

it.each([
  ['no attributes', 'POINT(1 2)\nPOINT(3 4)', 2],
  ['no attributes and mixed types', 'POINT(1 2)\nLINESTRING(3 4,5 6)', 2],
  ['text ids, and a first feature with no geometry', 'id,wkt\na,\nb,POINT(1 2)', 1],
  ['a missing height', '[{"type":"LineString","coordinates":[[1,2,3],[4,5]]}]', 1],
  ['measures', 'LINESTRING M(1 2 3,4 5 6)\nLINESTRING M(1 2 3,4 5 6)', 2],
  ['no features', '{"type":"FeatureCollection","features":[]}', 0],
])('opens Esri JSON with %s', (_, input, count) => {
  const theirs = workspace({ 'out.json': write(input, 'esri') }).features('out.json')
  expect(theirs.filter(({ geometry }) => geometry)).toHaveLength(count)
})

it('reads the waypoints, routes, tracks and times of GPX', () => {
  const gpx = `<gpx><trk><name>Ride</name><trkseg><trkpt lat="2" lon="1"><ele>3</ele><time>2024-03-05T10:00:00Z</time></trkpt>
    <trkpt lat="5" lon="4"><ele>6</ele><time>2024-03-05T10:30:00Z</time></trkpt></trkseg></trk>
    <rte><name>Plan</name><link href="https://example.org/"><text>About</text></link><rtept lat="2" lon="1"/><rtept lat="4" lon="3"/></rte>
    <wpt lat="8" lon="7"><name>Café &amp; well</name><desc>Deep</desc></wpt></gpx>`
  const { features } = workspace({ 'out.gpx': write(gpx, 'gpx') })
  expect(['waypoints', 'routes', 'tracks', 'track_points'].map((name) => features(`out.gpx ${name}`))).toMatchObject([
    [{ properties: { name: 'Café & well', desc: 'Deep' }, geometry: { coordinates: [7, 8] } }],
    [
      {
        properties: { name: 'Plan', link1_href: 'https://example.org/' },
        geometry: {
          coordinates: [
            [1, 2],
            [3, 4],
          ],
        },
      },
    ],
    [
      {
        properties: { name: 'Ride' },
        geometry: {
          coordinates: [
            [
              [1, 2],
              [4, 5],
            ],
          ],
        },
      },
    ],
    [
      { properties: { ele: 3, time: expect.stringMatching(/^2024-03-05T10:00:00/) } },
      { properties: { ele: 6, time: expect.stringMatching(/T10:30:00/) } },
    ],
  ])
})

it('reads the style of KML', () => {
  const styled = feature(
    {
      type: 'LineString',
      coordinates: [
        [1, 2],
        [3, 4],
      ],
    },
    { stroke: '#123456', 'stroke-width': 6 },
  )
  expect(workspace({ 'out.kml': write(styled, 'kml') }).run('ogrinfo -al out.kml')).toMatch(
    /Style = PEN\(c:#123456FF,w:6/,
  )
})
