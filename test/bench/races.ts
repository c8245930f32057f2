// The races themselves, which run unchanged in Node and in workerd.
import * as googleModule from '@googlemaps/polyline-codec'
import mapboxPolyline from '@mapbox/polyline'
import * as placemark from '@placemarkio/polyline'
import { geoJSONToWkt, wktToGeoJSON } from 'betterknown'
import googlePolyline from 'google-polyline'
import simplify from 'simplify-js'
import wellknown from 'wellknown'
import wkx from 'wkx'
import { decodePolyline, encodePolyline, type Model, read, staticMapUrl, toGeoJson, write } from '../../src/index.ts'
import { coast, polygon, round } from '../support/shapes.ts'
import { readingFloor, writingFloor } from './floors.ts'
import { race } from './timing.ts'
import { tunedEncode } from './tuned-encoder.ts'

export interface Result {
  work: string
  ours: number
  peer: string
  theirs: number
  target?: number
  /** The time that copying and allocating alone take. */
  floor?: number
}

// Node sees this package as CommonJS, and a bundler as a module.
const googleCodec = { default: googleModule, ...googleModule }.default
/** The whole job has far more code to compile than a codec has. */
const LONG_WARM_UP_MS = 1200
const encoder = new TextEncoder()
const isHuge = ({ xy }: Model) => xy.length > 1e6

export const generated = (points: number) => encoder.encode(JSON.stringify(polygon(coast(points, { radius: 5 }))))

/** All of a shape's points go in one polyline. Each peer gets them in the order that it wants. */
function encoding(bytes: Uint8Array): Result[] {
  const xy = read(bytes).xy.slice()
  const lngLats = Array.from({ length: xy.length / 2 }, (_, point) => [xy[point * 2], xy[point * 2 + 1]])
  const latLngs = lngLats.map(([x, y]) => [y, x] as [number, number])
  const text = encodePolyline(xy)
  if (text !== mapboxPolyline.encode(latLngs)) throw new Error('The encoders disagree')
  const { flat, nested, tuned, ...fastest } = race(
    { flat: () => encodePolyline(xy), nested: () => encodePolyline(lngLats), tuned: () => tunedEncode(xy) },
    {
      '@mapbox/polyline': () => mapboxPolyline.encode(latLngs),
      '@googlemaps/polyline-codec': () => googleCodec.encode(latLngs),
      'google-polyline': () => googlePolyline.encode(latLngs),
      '@placemarkio/polyline': () => placemark.encode(lngLats),
    },
  )
  return [
    { work: 'encode Float64Array', target: 12, ours: flat, ...fastest },
    { work: 'encode nested arrays', target: 7, ours: nested, ...fastest },
    { work: 'encode Float64Array', ours: flat, peer: 'tuned JavaScript', theirs: tuned },
  ]
}

function decoding(bytes: Uint8Array): Result[] {
  const { xy } = read(bytes)
  const text = encodePolyline(xy)
  const times = race(
    { ours: () => decodePolyline(text), floor: readingFloor(text, xy) },
    {
      '@mapbox/polyline': () => mapboxPolyline.decode(text),
      '@googlemaps/polyline-codec': () => googleCodec.decode(text),
      'google-polyline': () => googlePolyline.decode(text),
      '@placemarkio/polyline': () => placemark.decode(text),
    },
  )
  return [{ work: 'decode', target: 6, ...times }]
}

function readingWkt(bytes: Uint8Array): Result[] {
  const model = read(bytes)
  const wkt = write(model, 'wkt')
  const times = race(
    { ours: () => read(wkt), floor: readingFloor(wkt, model.xy) },
    {
      betterknown: () => wktToGeoJSON(wkt),
      wellknown: () => wellknown.parse(wkt),
      // wkx overflows the stack on a ring of a million points.
      ...(isHuge(model) ? {} : { wkx: () => wkx.Geometry.parse(wkt) }),
    },
  )
  const objects = race({ ours: () => toGeoJson(wkt) }, { betterknown: () => wktToGeoJSON(wkt) })
  if (JSON.stringify(toGeoJson(wkt)) !== JSON.stringify(wktToGeoJSON(wkt))) throw new Error('The readers disagree')
  return [
    { work: 'read WKT', target: 10, ...times },
    { work: 'WKT to GeoJSON objects', target: 5, ...objects },
  ]
}

function readingGeoJson(bytes: Uint8Array): Result[] {
  const parsed = JSON.parse(new TextDecoder().decode(bytes))
  // A million indented points pass the 25 MB limit, so that ring is cut short.
  const ring = isHuge(read(bytes)) && parsed.coordinates[0]
  const cut = ring ? polygon([...ring.slice(0, 400_000), ring[0]]) : parsed
  const layouts = { compact: JSON.stringify(parsed), indented: JSON.stringify(cut, null, 2) }
  return Object.entries(layouts).map(([layout, text]) => {
    const file = encoder.encode(text)
    const times = race({ ours: () => read(file) }, { 'JSON.parse': () => JSON.parse(new TextDecoder().decode(file)) })
    return { work: `read GeoJSON, ${layout}`, target: 3, ...times }
  })
}

/** Each side starts from its own form of the shape: a model, or GeoJSON objects. */
function writingGeoJson(bytes: Uint8Array): Result[] {
  const model = read(bytes)
  // Short numbers are scaled a little, which fills all their digits.
  const lengths = [
    ['up to 7 decimals', 3, model.xy.map((value) => round(value, 7))],
    ['15 to 17 digits', 1.5, model.xy.map((value) => (value === round(value, 7) ? value / 1.0009 : value))],
  ] as const
  return lengths.map(([length, target, xy]) => {
    const shape = { ...model, xy }
    const text = write(shape, 'geojson')
    const parsed = JSON.parse(text)
    if (text !== JSON.stringify(parsed)) throw new Error('The writers disagree')
    const times = race(
      { ours: () => write(shape, 'geojson'), floor: writingFloor(xy, text) },
      { 'JSON.stringify': () => JSON.stringify(parsed) },
    )
    return { work: `write GeoJSON, ${length}`, target, ...times }
  })
}

function writingWkt(bytes: Uint8Array): Result[] {
  const model = read(bytes)
  const wkt = write(model, 'wkt')
  const geometries = wkt.split('\n').map((line) => wktToGeoJSON(line))
  const times = race(
    { ours: () => write(model, 'wkt'), floor: writingFloor(model.xy, wkt) },
    { betterknown: () => geometries.map((geometry) => geoJSONToWkt(geometry)).join('\n') },
  )
  return [{ work: 'write WKT', target: 3, ...times }]
}

/** What people write today: parse, bisect on Douglas-Peucker's tolerance, encode. */
export function bisectingPipeline(bytes: Uint8Array, maxLength: number) {
  const ringsOf = (node): number[][][] =>
    node.coordinates?.flat(node.type === 'MultiPolygon' ? 1 : 0) ??
    (node.features ?? node.geometries ?? [node.geometry]).flatMap(ringsOf)
  const rings = ringsOf(JSON.parse(new TextDecoder().decode(bytes))).map((ring) => ring.map(([x, y]) => ({ x, y })))
  let [low, high] = [1e-5, 1]
  let best = ''
  for (let step = 0; step < 12; step++) {
    const tolerance = Math.sqrt(low * high)
    let url = 'https://maps.googleapis.com/maps/api/staticmap?size=640x640'
    for (const kept of rings.map((ring) => simplify(ring, tolerance, true)).filter((ring) => ring.length > 3)) {
      const encoded = encodeURIComponent(mapboxPolyline.encode(kept.map(({ x, y }) => [y, x])))
      url += `&path=color:0xff0000ff%7Cweight:2%7Cfillcolor:0xff000033%7Cenc:${encoded}`
    }
    if (url.length > maxLength) low = tolerance
    else [high, best] = [tolerance, url]
  }
  return best
}

function wholeJob(bytes: Uint8Array, maxLength: number): Result[] {
  const times = race(
    { ours: () => staticMapUrl(bytes, { maxLength }) },
    { 'simplify-js pipeline': () => bisectingPipeline(bytes, maxLength) },
    LONG_WARM_UP_MS,
  )
  return [{ work: `bytes to URL of ${maxLength}`, target: 3, ...times }]
}

/** "theirs" is ten times the smaller input's time, so a ratio of 1 is exactly linear. */
function scaling(): Result[] {
  const [small, large] = [100_000, 1_000_000].map((points) => {
    const bytes = generated(points)
    const { xy } = read(bytes)
    return { bytes, xy, text: encodePolyline(xy), wkt: write(bytes, 'wkt') }
  })
  const jobs: [string, number, (input: typeof small) => unknown][] = [
    ['encode', 1.5, ({ xy }) => encodePolyline(xy)],
    ['decode', 1.5, ({ text }) => decodePolyline(text)],
    ['read WKT', 1.5, ({ wkt }) => read(wkt)],
    ['read GeoJSON', 1.5, ({ bytes }) => read(bytes)],
    ['bytes to URL', 1.2, ({ bytes }) => staticMapUrl(bytes)],
  ]
  return jobs.map(([work, limit, job]) => {
    const times = race({ small: () => job(small), large: () => job(large) })
    return { work, target: 1 / limit, ours: times.large, peer: '10 x 100,000 points', theirs: times.small * 10 }
  })
}

export const RACES = { encoding, decoding, readingWkt, readingGeoJson, writingGeoJson, writingWkt, wholeJob, scaling }
