// The races themselves, which run unchanged in Node and in workerd.
import * as googleModule from '@googlemaps/polyline-codec'
import mapboxPolyline from '@mapbox/polyline'
import * as placemark from '@placemarkio/polyline'
import { wktToGeoJSON } from 'betterknown'
import googlePolyline from 'google-polyline'
import simplify from 'simplify-js'
import wellknown from 'wellknown'
import wkx from 'wkx'
import { decodePolyline, encodePolyline, read, staticMapUrl, write } from '../../src/index.ts'
import { coast, polygon } from '../support/shapes.ts'
import { race } from './timing.ts'
import { tunedEncode } from './tuned-encoder.ts'

export interface Result {
  work: string
  ours: number
  peer: string
  theirs: number
  target?: number
}

// Node sees this package as CommonJS, and a bundler as a module.
const googleCodec = { default: googleModule, ...googleModule }.default
const encoder = new TextEncoder()

export const generated = (points: number) => encoder.encode(JSON.stringify(polygon(coast(points, { radius: 5 }))))

function against(work: string, target: number | undefined, ours: number, peers: Record<string, number>): Result {
  const [peer, theirs] = Object.entries(peers).sort((a, b) => a[1] - b[1])[0]
  return { work, ours, peer, theirs, target }
}

/** All of a shape's points go in one polyline. Each peer gets them in the order that it wants. */
function encoding(bytes: Uint8Array): Result[] {
  const xy = read(bytes).xy.slice()
  const lngLats = Array.from({ length: xy.length / 2 }, (_, point) => [xy[point * 2], xy[point * 2 + 1]])
  const latLngs = lngLats.map(([x, y]) => [y, x] as [number, number])
  const text = encodePolyline(xy)
  if (text !== mapboxPolyline.encode(latLngs)) throw new Error('The encoders disagree')
  const { flat, nested, tuned, ...encoders } = race({
    flat: () => encodePolyline(xy),
    nested: () => encodePolyline(lngLats),
    tuned: () => tunedEncode(xy),
    '@mapbox/polyline': () => mapboxPolyline.encode(latLngs),
    '@googlemaps/polyline-codec': () => googleCodec.encode(latLngs),
    'google-polyline': () => googlePolyline.encode(latLngs),
    '@placemarkio/polyline': () => placemark.encode(lngLats),
  })
  return [
    against('encode Float64Array', 12, flat, encoders),
    against('encode nested arrays', 7, nested, encoders),
    against('encode Float64Array', undefined, flat, { 'tuned JavaScript': tuned }),
  ]
}

function decoding(bytes: Uint8Array): Result[] {
  const text = encodePolyline(read(bytes).xy)
  const { ours, ...decoders } = race({
    ours: () => decodePolyline(text),
    '@mapbox/polyline': () => mapboxPolyline.decode(text),
    '@googlemaps/polyline-codec': () => googleCodec.decode(text),
    'google-polyline': () => googlePolyline.decode(text),
    '@placemarkio/polyline': () => placemark.decode(text),
  })
  return [against('decode', 6, ours, decoders)]
}

function reading(bytes: Uint8Array): Result[] {
  const wkt = write(bytes, 'wkt')
  const isHuge = wkt.length > 5e6
  const { ours, ...parsers } = race({
    ours: () => read(wkt),
    betterknown: () => wktToGeoJSON(wkt),
    wellknown: () => wellknown.parse(wkt),
    // wkx overflows the stack on a ring of a million points.
    ...(isHuge ? {} : { wkx: () => wkx.Geometry.parse(wkt) }),
  })
  const parsed = JSON.parse(new TextDecoder().decode(bytes))
  // A million indented points pass the 25 MB limit, so that ring is cut short.
  const cut = isHuge ? polygon([...parsed.coordinates[0].slice(0, 400_000), parsed.coordinates[0][0]]) : parsed
  const layouts = { compact: JSON.stringify(parsed), indented: JSON.stringify(cut, null, 2) }
  const json = Object.entries(layouts).map(([layout, text]) => {
    const file = encoder.encode(text)
    const times = race({ ours: () => read(file), peer: () => JSON.parse(new TextDecoder().decode(file)) })
    return against(`read GeoJSON, ${layout}`, 3, times.ours, { 'JSON.parse': times.peer })
  })
  return [against('read WKT', 10, ours, parsers), ...json]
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
  const { ours, ...peers } = race({
    ours: () => staticMapUrl(bytes, { maxLength }),
    'simplify-js pipeline': () => bisectingPipeline(bytes, maxLength),
  })
  return [against(`bytes to URL of ${maxLength}`, 3, ours, peers)]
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
    return against(work, 1 / limit, times.large, { '10 x 100,000 points': times.small * 10 })
  })
}

export const RACES = { encoding, decoding, reading, wholeJob, scaling }
