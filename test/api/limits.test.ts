import { gzipSync } from 'node:zlib'
import { topology } from 'topojson-server'
import { describe, expect, it } from 'vitest'
import { read } from '../../src/gis.ts'
import { mapImage } from '../../src/image.ts'
import { inspect, previewMap, read as readPlain, staticMapUrl, write } from '../../src/index.ts'
import { withKernel } from '../../src/kernel/kernel.ts'
import { tileSet } from '../../src/tiles.ts'
import app from '../../src/worker/index.ts'
import { times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'
import { dbfFile, named, shapeFiles, zip } from '../support/shapefile.ts'
import { coast, collection, feature, line, patchwork, polygon } from '../support/shapes.ts'
import { decode } from '../support/tiles.ts'

const MB = 1024 * 1024
const pointsIn = ({ xy }) => xy.length / 2
const point = (index: number) => ({ type: 'Point', coordinates: [index % 100, 5] })

describe('every reader stops exactly at the limit that it is given', () => {
  const paths = times(3, (index) => coast(40, { seed: index }).slice(1))
  const lines = collection(paths.map((path, index) => feature(line(path), { name: `n${index}` })))
  const trackPoint = ([x, y]) =>
    `<Trackpoint><Position><LatitudeDegrees>${y}</LatitudeDegrees><LongitudeDegrees>${x}</LongitudeDegrees></Position></Trackpoint>`
  const courses = paths.map((path) => `<Course><Track>${path.map(trackPoint).join('')}</Track></Course>`)
  const formats = ['wkt', 'wkb', 'geojson', 'geojson-polyline', 'esri', 'kml', 'gpx', 'csv'] as const
  const shapefile = shapeFiles(3, [[paths[0]], [paths[1]], [paths[2]]])
  const inputs = {
    ...Object.fromEntries(formats.map((format) => [format, write(lines, format)])),
    objects: lines,
    gzip: gzipSync(write(lines, 'wkt')),
    topojson: JSON.stringify(topology({ lines })),
    tcx: `<TrainingCenterDatabase>${courses.join('')}</TrainingCenterDatabase>`,
    shp: shapefile.shp,
    'zipped shapefile': zip(named('a', shapefile)),
    kmz: zip({ 'doc.kml': write(lines, 'kml') }),
  }

  it.each(Object.keys(inputs))('%s', (name) => {
    expect(pointsIn(read(inputs[name], { maxPoints: 117, maxFeatures: 3 }))).toBe(117)
    expect(refusal(() => read(inputs[name], { maxPoints: 116 }))).toMatchObject({
      code: 'too-many-points',
      message: expect.stringMatching(/more than 116 .*, or raise maxPoints\.$/),
    })
    expect(refusal(() => read(inputs[name], { maxFeatures: 2 }))).toMatchObject({
      code: 'too-many-features',
      message: expect.stringMatching(/more than 2 .*, or raise maxFeatures\.$/),
    })
  })

  it.each(['polyline', 'flexpolyline'] as const)('%s', (from) => {
    expect(pointsIn(read(write(lines, from), { from, maxPoints: 117 }))).toBe(117)
    expect(refusal(() => read(write(lines, from), { from, maxPoints: 116 })).code).toBe('too-many-points')
  })
})

describe('past the usual limits', () => {
  const padded = `POINT(1 2)${' '.repeat(26 * MB)}`
  it.each([
    ['text', () => padded],
    ['bytes', () => Buffer.from(padded)],
    ['gzip', () => gzipSync(padded, { level: 1 })],
    ['a zip archive', () => zip({ 'a.wkt': padded })],
  ])('reads 26 MB of %s', (_, make) => {
    const input = make()
    expect(refusal(() => read(input)).message).toMatch(/larger than 25 MB.*raise maxBytes/)
    expect(refusal(() => read(input, { maxBytes: padded.length - 1 })).code).toBe('too-large')
    expect([...read(input, { maxBytes: padded.length }).xy]).toEqual([1, 2])
  })

  const COUNT = 1_100_000
  const ring = coast(COUNT, { radius: 5 })
  const xy = Buffer.from(Float64Array.from(ring.flat()).buffer)
  const wkt = `POLYGON((${ring.map(([x, y]) => `${x} ${y}`)}))`
  const raised = { maxPoints: Infinity, maxBytes: Infinity }

  it.each(['geojson', 'wkb', 'polyline6'] as const)('keeps every point through %s', (format) => {
    const model = readPlain(write(wkt, format, raised), { ...raised, from: format })
    expect(xy.equals(new Uint8Array(model.xy.buffer, model.xy.byteOffset, model.xy.byteLength))).toBe(true)
  })

  it('draws, measures and tiles them', async () => {
    expect(refusal(() => staticMapUrl(wkt)).code).toBe('too-many-points')
    const { points, error } = previewMap(wkt, raised)
    expect([points.in, error.maxPixels < 1]).toEqual([COUNT, true])
    await expect(mapImage(wkt)).rejects.toMatchObject({ code: 'too-many-points' })
    expect((await mapImage(wkt, raised)).center).toEqual([expect.closeTo(-1.3, -0.5), expect.closeTo(60.3, -0.5)])
    expect(inspect(wkt, raised).features[0].points).toBe(COUNT)
    expect(decode(tileSet(wkt, { ...raised, maxZoom: 3 }).tile(0, 0, 0))).toHaveLength(1)
  })

  it('needs no option again once the model is read', () => {
    const model = read(`${wkt}\nLINESTRING(1 2)`, raised)
    expect(write(model, 'geojson', { digits: 0 })).toMatch(/"Point","coordinates":\[1,2\]/)
  })

  const many = collection(times(100_002, (index) => feature(point(index), { index })))
  it.each(['geojson', 'csv', 'kml'] as const)('reads 100,002 features of %s', (format) => {
    const text = write(many, format, { maxFeatures: 100_002 })
    expect(refusal(() => read(text)).code).toBe('too-many-features')
    const { features } = read(text, { maxFeatures: 100_002 })
    expect([features.length, String(features[100_001].properties?.index)]).toEqual([100_002, '100001'])
  })

  it('splits a table into more than 100,000 paths', () => {
    const rows = times(200_004, (row) => `${row >> 1},${row % 2},5`)
    expect(read(`shape_id,lat,lon\n${rows.join('\n')}`, { as: 'line', maxFeatures: 2e5 }).features).toHaveLength(
      100_002,
    )
  })

  it('allows property values in proportion to maxBytes', () => {
    const fields = times(200, (index): [string, string, number] => [`F${index}`, 'C', 1])
    const row = fields.map(() => '')
    const files = {
      ...shapeFiles(
        1,
        times(10_001, () => [[[1, 2]]]),
      ),
      dbf: dbfFile(
        fields,
        times(10_001, () => row),
      ),
    }
    const input = zip(named('wide', files))
    expect(refusal(() => read(input)).message).toMatch(/2,000,000 property values.*raise maxBytes/)
    expect(read(input, { maxBytes: 26 * MB }).features).toHaveLength(10_001)
  })

  it('shares more borders with a higher maxPoints, given to either call', () => {
    const cells = collection(patchwork(210, 210, 2).map((cell) => feature(polygon(cell))))
    const simplified = (input, options = {}) => {
      const warnings: string[] = []
      const text = write(input, 'wkt', { tolerance: 1000, onWarning: (each) => warnings.push(each), ...options })
      return { points: pointsIn(read(text)), warnings }
    }
    expect(simplified(cells).warnings).toEqual([expect.stringMatching(/borders shared.*maxPoints/)])
    // Only the four corners of each cell are left, and its first again.
    const shared = { points: expect.closeTo(210 * 210 * 5, -1), warnings: [] }
    expect(simplified(cells, { maxPoints: 2e6 })).toEqual(shared)
    expect(simplified(read(cells, { maxPoints: 2e6 }))).toEqual(shared)
  })
})

it('refuses a table that would be nearly all empty cells', () => {
  const sparse = collection(times(4500, (index) => feature(point(index), { [`p${index}`]: 1 })))
  expect(refusal(() => write(sparse, 'csv')).message).toMatch(/20250000 cells, nearly all empty/)
})

it('says so when the output is too long for a string', () => {
  // It asks for the string at once, where real output would take seconds to get that far.
  const input = feature(point(1), { text: { toJSON: () => 'x'.repeat(2 ** 30) } })
  expect(refusal(() => write(input, 'geojson'))).toMatchObject({
    code: 'too-large',
    message: expect.stringMatching(/^The output is more than JavaScript can hold/),
  })
})

it('says so when WebAssembly has too little memory, and works afterwards', () => {
  const before = staticMapUrl(polygon(coast(5000))).url
  const { code, message } = refusal(() => withKernel(({ exports }) => times(2, () => exports.allocate(2 ** 30))))
  expect([code, message]).toEqual(['too-large', expect.stringMatching(/more memory than WebAssembly/)])
  expect(staticMapUrl(polygon(coast(5000))).url).toBe(before)
})

it.each([0, -1, 1.5, Number.NaN, 'lots'])('refuses a limit of %s', (maxPoints) => {
  expect(refusal(() => read('POINT(1 2)', { maxPoints } as object)).code).toBe('bad-option')
})

describe('over HTTP', async () => {
  const { paths } = await (await app.request('/openapi.json')).json()
  const bindings = { API_TOKEN: 't', SHAPES: {} }
  const post = async (path: string, body: string) =>
    (await app.request(path, { method: 'POST', body, headers: { Authorization: 'Bearer t' } }, bindings)).json()

  it.each(Object.keys(paths).filter((path) => paths[path].post))('%s lets no caller raise a limit', async (path) => {
    for (const name of ['maxBytes', 'maxPoints', 'maxFeatures']) {
      expect(await post(`${path}?${name}=1e9`, 'POINT(1 2)')).toMatchObject({ status: 400, code: 'unknown-option' })
    }
  })

  it('does not advise it', async () => {
    expect((await post('/v1/url?from=polyline', '??'.repeat(1_000_001))).detail).toBe(
      'The input has more than 1,000,000 points. Split it into smaller files.',
    )
  })
})
