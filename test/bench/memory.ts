// npm run bench:memory. Local workerd does not enforce the 128 MB cap, so this measures requests at the limits.
import { gzipSync } from 'node:zlib'
import { encode as encodeJpeg } from 'jpeg-js'
import { topology } from 'topojson-server'
import { mapImage } from '../../src/image.ts'
import { write } from '../../src/index.ts'
import { HUGE_VALUES } from '../support/huge-values.ts'
import { pixelsOf } from '../support/pixels.ts'
import { seeded, times } from '../support/random.ts'
import { BRITISH_GRID, dbfFile, named, shapeFiles, zip } from '../support/shapefile.ts'
import { coast, collection, feature, line, multiPolygon, patchwork, polygon, round, square } from '../support/shapes.ts'
import { startTileServer } from '../support/tile-server.ts'
import { MB, startService } from './service.ts'
import { streetRows } from './street-memory.ts'
import { brief, printTable } from './timing.ts'

// V8 sizes its young generation, and paces its collections, by the heap's limit.
process.env.MINIFLARE_WORKERD_V8_FLAGS = '--max-heap-size=128 --expose-statistics'

const [TILE, DEEP_TILE, ID] = ['a tile', 'the tile at 1, 1', 'a'.repeat(32)]
const only = process.argv[2]
const isWanted = (name: string) => !only || new RegExp(only).test(name)
const random = seeded(1)
const json = (value: object) => Buffer.from(JSON.stringify(value))
const ring = () => json(polygon(coast(1e6, { radius: 5, digits: 8 })))
const place = () => [round(random.between(0, 9), 4), round(random.between(50, 55), 4)]
const tidy = (points: number[][]) => points.map((point) => point.map((value) => round(value, 4)))

const neighbours = (side: number, pointsPerSide: number) => () =>
  json(collection(patchwork(side, side, pointsPerSide).map((cell) => feature(polygon(tidy(cell))))))

const islands = () => json(multiPolygon(times(200_000, () => [tidy(square(...(place() as [number, number]), 0.002))])))

/** In metres of the British grid. */
const onGrid = (points: number[][]) => points.map(([x, y]) => [300_000 + (x - 5) * 20_000, 300_000 + (y - 45) * 20_000])
/** A million points with heights: 24 MB of shapefile. */
const zippedRing = (level: 0 | 1) => () => {
  const points = onGrid(coast(1e6, { x: 5, y: 45, radius: 5, digits: 12 })).map(([x, y], at) => [x, y, at / 7])
  return zip(named('ring', { ...shapeFiles(15, [[points]]), prj: BRITISH_GRID }), level)
}
/** Near the limits of points, features and bytes at once. */
const zippedNeighbours = () => {
  const cells = patchwork(316, 316, 2).map((cell) => [onGrid(cell)])
  const dbf = dbfFile(
    [
      ['CODE', 'C', 10],
      ['NAME', 'C', 24],
      ['AREA', 'N', 12],
    ],
    cells.map((_, at) => [`W${at}`, `Ward number ${at}`, `${at}.5`]),
  )
  return zip(named('wards', { ...shapeFiles(5, cells), dbf, prj: BRITISH_GRID }))
}

const withFields = () => {
  const propertiesOf = (at: number) =>
    Object.fromEntries(times(15, (field) => ['abcdefghijklmnopqrst'[field], (at + field) % 9]))
  return json(collection(times(99_856, (at) => feature({ type: 'Point', coordinates: place() }, propertiesOf(at)))))
}
const atOneOne = (properties: object) => feature({ type: 'Point', coordinates: [1, 1] }, properties)
const notes = (count: number, make: (at: number) => string) =>
  json(collection(times(count, (at) => atOneOne({ note: make(at) }))))
const manyNames = () =>
  json(collection(times(1000, (row) => atOneOne(Object.fromEntries(times(1000, (at) => [`k${row}_${at}`, 1]))))))

const CASES: [name: string, path: string, body: () => Uint8Array, copies?: number, isChunked?: boolean][] = [
  ['control: uploaded, then refused', '/v1/url', () => Buffer.alloc(24 * MB, '!')],
  ['GeoJSON ring to a URL', '/v1/url', ring],
  ['the same, chunked', '/v1/url', ring, 1, true],
  ['the same, gzipped', '/v1/url', () => gzipSync(ring())],
  ['the same, six at once', '/v1/url', ring, 6],
  ['GeoJSON ring to a preview', '/v1/preview', ring],
  ['GeoJSON ring to KML', '/v1/convert?to=kml', ring],
  ['GeoJSON ring within 1 m', '/v1/convert?to=wkt&tolerance=1', ring],
  ['GeoJSON ring inspected', '/v1/inspect', ring],
  ['GeoJSON ring to an image', '/v1/image?size=2250x2000&zoom=7', ring],
  ['GeoJSON ring to a transparent image', '/v1/image?size=2250x2000&basemap=none', ring],
  ['GeoJSON ring to an image of eight worlds', '/v1/image?size=2250x2000&zoom=0', ring],
  ['GeoJSON ring to an image on PNG tiles', '/v1/image?size=2250x2000&basemap=tiles', ring],
  ['GeoJSON ring to an image on JPEG tiles', '/v1/image?size=2250x2000&basemap=tiles', ring],
  ['GeoJSON ring to the largest WebP', '/v1/image?size=1760x1760&basemap=tiles&format=webp&quality=100', ring],
  ['GeoJSON ring to the largest JPEG', '/v1/image?size=2120x2120&basemap=tiles&format=jpeg&quality=95', ring],
  ['GeoJSON ring to the finest JPEG', '/v1/image?size=1414x1414&basemap=tiles&format=jpeg&quality=100', ring],
  ['a scribble to an image', '/v1/image?size=2250x2000', () => json(line(times(1e6, place)))],
  [
    'a million markers to an image',
    '/v1/image?size=2250x2000',
    () => json({ type: 'MultiPoint', coordinates: times(1e6, place) }),
  ],
  ['GeoJSON ring with an overlay to an image', '/v1/image?size=2250x2000&overlay=POINT(0+60)&casing=white', ring],
  [
    '99,856 neighbours to an image with a highlight',
    '/v1/image?size=2250x2000&highlight=50000&maxZoom=9',
    neighbours(316, 2),
  ],
  [
    'zipped shapefile of 99,856 neighbours to an image with labels',
    '/v1/image?size=2250x2000&fillBy=AREA&label=NAME',
    zippedNeighbours,
  ],
  [
    '38,000 points to an image with circles',
    '/v1/image?size=2250x2000&radius=500',
    () => json({ type: 'MultiPoint', coordinates: times(38_000, place) }),
  ],
  [
    '33,000 lines to an image with ends',
    '/v1/image?size=2250x2000&ends',
    () => json(collection(times(33_000, () => feature(line(tidy(square(...(place() as [number, number]), 0.1))))))),
  ],
  ['99,856 neighbours to an image', '/v1/image?size=2250x2000&zoom=9', neighbours(316, 2)],
  ['WKT ring to a URL', '/v1/url', () => Buffer.from(write(ring(), 'wkt'))],
  ['GPX track to a URL', '/v1/url', () => Buffer.from(write(line(coast(620_000)), 'gpx'))],
  ['KML ring to a URL', '/v1/url', () => Buffer.from(write(ring(), 'kml'))],
  ['CSV track to a URL', '/v1/url?as=line', () => Buffer.from(`lon,lat\n${coast(1e6, { digits: 8 }).join('\n')}`)],
  ['zipped shapefile, reprojected, to a URL', '/v1/url', zippedRing(1)],
  ['zipped shapefile, not compressed', '/v1/url', zippedRing(0)],
  ['zipped shapefile within 1 m', '/v1/convert?to=wkt&tolerance=1', zippedRing(1)],
  ['zipped shapefile of 99,856 neighbours', '/v1/url', zippedNeighbours],
  ['TopoJSON ring to a URL', '/v1/url', () => json(topology({ ring: polygon(coast(1e6, { radius: 5, digits: 8 })) }))],
  ['a scribble within 1 m', '/v1/convert?to=polyline&tolerance=1', () => json(line(times(1e6, place)))],
  ['a million markers', '/v1/url', () => json({ type: 'MultiPoint', coordinates: times(1e6, place) })],
  ['200,000 islands', '/v1/url', islands],
  ['36,100 neighbours', '/v1/url', neighbours(190, 6)],
  ['36,100 neighbours at a zoom', '/v1/convert?to=geojson&zoom=10', neighbours(190, 6)],
  ['99,856 neighbours', '/v1/url', neighbours(316, 2)],
  ['99,856 neighbours at a zoom', '/v1/convert?to=geojson&zoom=10', neighbours(316, 2)],
  ['99,856 neighbours inspected', '/v1/inspect', neighbours(316, 2)],
  ['GeoJSON ring to vector tiles', TILE, ring],
  ['GeoJSON ring to vector tiles, twenty at once', TILE, ring, 20],
  ['zipped shapefile to vector tiles', TILE, zippedRing(1)],
  ['a scribble to vector tiles', TILE, () => json(line(times(1e6, place)))],
  ['a million markers to vector tiles', TILE, () => json({ type: 'MultiPoint', coordinates: times(1e6, place) })],
  ['200,000 islands to vector tiles', TILE, islands],
  ['36,100 neighbours to vector tiles', TILE, neighbours(190, 6)],
  ['99,856 neighbours to vector tiles', TILE, neighbours(316, 2)],
  ['zipped shapefile of 99,856 neighbours to vector tiles', TILE, zippedNeighbours],
  ['99,856 points with 15 fields to vector tiles', TILE, withFields],
  ['a note of 6.9 MB to the deepest vector tile', DEEP_TILE, () => notes(1, () => 'é'.repeat(3.45e6))],
  ['two notes of 10 MB to the deepest vector tile', DEEP_TILE, () => notes(2, (at) => `${at}語`.padEnd(1e7, 'x'))],
  ['24 notes of 1 MB to the deepest vector tile', DEEP_TILE, () => notes(24, (at) => `${at}語`.padEnd(1e6, 'x'))],
  ['35,000 notes in one place to the deepest vector tile', DEEP_TILE, () => notes(35_000, (at) => `${at}`.padEnd(200))],
  ['a name of 10 MB to vector tiles', DEEP_TILE, () => Buffer.from(`lon,lat,${'n'.repeat(1e7)}\n1,1,1`)],
  ['a million names to vector tiles', DEEP_TILE, manyNames],
  ...HUGE_VALUES.map(([name, make, to]): [string, string, () => Uint8Array] => [
    `huge: ${name}`,
    to === 'inspect' ? '/v1/inspect' : `/v1/convert?to=${to}`,
    () => Buffer.from(make() as string),
  ]),
]

/** Prepares the shape, and cuts a crowded tile. It is put straight into R2, as storing it would grow the process. */
async function askForTiles(service, body: Uint8Array, path: string) {
  await (await service.bucket()).put(`shapes/${ID}`, body, {
    customMetadata: { formatVersion: '1', readOptions: '{}' },
  })
  if (path === DEEP_TILE) return () => service.send(`/v1/tiles/${ID}/14/8237/8146.mvt`)
  return (copy: number) =>
    service.send(`/v1/tiles/${ID}/${4 + (copy % 2)}/${8 << (copy % 2)}/${(5 << (copy % 2)) + (copy >> 1)}.mvt`)
}

const png = (await mapImage('POINT(20 55)', { size: '256x256', zoom: 3 })).png
const jpeg = encodeJpeg({ width: 256, height: 256, data: pixelsOf(png).rgba }, 85).data
const baseTiles = await startTileServer()
const rows = []
for (const [name, path, make, copies = 1, isChunked] of CASES.filter(([name]) => isWanted(name))) {
  // A process for each case, as one that has grown would hide the next one's growth.
  baseTiles.serve = (response) => response.end(name.includes('JPEG') ? jpeg : png)
  const hasTiles = path.includes('basemap=tiles')
  const service = await startService(hasTiles ? { BASEMAP_URL: baseTiles.tileUrl, BASEMAP_ATTRIBUTION: '© Tiles' } : {})
  // The token allows the most painting.
  const headers = path.startsWith('/v1/image') ? { Authorization: 'Bearer bench' } : {}
  try {
    const body = make()
    await service.send(path.startsWith('/') ? path : '/health', 'LINESTRING(0 0,1 1)')
    const post = (copy: number) => service.send(path + (copy > 0 ? `?padding=${copy}` : ''), body, headers, isChunked)
    const ask = path.startsWith('/') ? post : await askForTiles(service, body, path)
    let statuses: number[] = []
    const growth = await service.peakGrowth(async () => {
      statuses = (await Promise.all(times(copies, ask))).map(({ status }) => status)
    })
    const counted = Number((await service.send('/peak-bytes')).text)
    const resting = await service.isolateBytes()
    const [isolate, grown, after] = [counted, resting + growth, resting].map((bytes) => brief(bytes / MB))
    rows.push({
      request: name,
      'body MB': brief(body.length / MB),
      status: [...new Set(statuses)].join(),
      'isolate MB': isolate,
      'process MB': grown,
      'MB after': after,
    })
  } finally {
    await service.stop()
  }
}
baseTiles.stop()
printTable([...rows, ...(await streetRows(isWanted))])
