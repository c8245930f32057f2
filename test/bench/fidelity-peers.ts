// Today's ways to fit a URL. Each is bisected to the longest URL that fits, with rings that collapse left out.
import polyline from '@mapbox/polyline'
import simplify from 'simplify-js'
import { feature } from 'topojson-client'
import { topology } from 'topojson-server'
import { presimplify, simplify as simplifyTopology } from 'topojson-simplify'
import { mercator } from '../support/brute-force.ts'
import { multiPolygon, polygonsOf } from '../support/shapes.ts'

type Polygons = number[][][][]

const BISECTIONS = 22
const STYLES = {
  google: (rings: { text: string; isHole: boolean }[]) =>
    `https://maps.googleapis.com/maps/api/staticmap?size=640x640${rings.map(({ text, isHole }) => `&path=color:0xff0000ff%7Cweight:2${isHole ? '' : '%7Cfillcolor:0xff000033'}%7Cenc:${text}`).join('')}&key=KEY`,
  mapbox: (rings: { text: string; isHole: boolean }[]) =>
    `https://api.mapbox.com/styles/v1/mapbox/streets-v12/static/${rings.map(({ text, isHole }) => `path-2+f00${isHole ? '' : '+f00-0.2'}(${text})`)}/auto/640x640?access_token=KEY`,
}
const MAX_PATHS = { google: Infinity, mapbox: 100 }

/** `prepare` gives the polygons at any coarseness in a range. */
function bisected(range: number[], prepare: (polygons: Polygons) => (coarseness: number) => Polygons) {
  return (geometry, provider: keyof typeof STYLES, maxLength: number) => {
    const polygonsAt = prepare(polygonsOf(geometry))
    const isRing = (ring: number[][]) => new Set(ring.map(String)).size > 2
    let [low, high] = range
    let best: string | undefined
    for (let step = 0; step < BISECTIONS; step++) {
      const coarseness = Math.sqrt(low * high)
      const rings = polygonsAt(coarseness)
        .filter(([shell]) => isRing(shell))
        .flatMap((each) =>
          each.filter(isRing).map((ring, at) => ({
            text: encodeURIComponent(polyline.encode(ring.map(([x, y]) => [y, x]))),
            isHole: at > 0,
          })),
        )
      const url = STYLES[provider](rings)
      if (url.length > maxLength || rings.length > MAX_PATHS[provider]) low = coarseness
      else [high, best] = [coarseness, rings.length > 0 ? url : best]
    }
    return best
  }
}

const eachRing = (polygons: Polygons, change: (ring: number[][]) => number[][]) =>
  polygons.map((rings) => rings.map(change))
const fromMercator = ([x, y]: number[]) => [x, (Math.atan(Math.sinh((y * Math.PI) / 180)) * 180) / Math.PI]

/** A corner's area counts for less the sharper it is, so that spikes go first. */
function weightedArea([a, b, c]: number[][]) {
  const [ux, uy, vx, vy] = [a[0] - b[0], a[1] - b[1], c[0] - b[0], c[1] - b[1]]
  const cosine = (ux * vx + uy * vy) / (Math.hypot(ux, uy) * Math.hypot(vx, vy)) || 0
  return (Math.abs(ux * vy - uy * vx) / 2) * (1 - 0.7 * cosine)
}

export const PEERS = {
  'every nth point': bisected(
    [1, 2000],
    (polygons) => (step) =>
      eachRing(polygons, (ring) => ring.filter((_, at) => at % Math.floor(step) === 0 || at === ring.length - 1)),
  ),
  'Douglas-Peucker (simplify-js)': bisected([1e-7, 10], (polygons) => {
    const projected = eachRing(polygons, (ring) => ring.map(mercator))
    return (tolerance) =>
      eachRing(projected, (ring) =>
        simplify(
          ring.map(([x, y]) => ({ x, y })),
          tolerance,
          true,
        ).map(({ x, y }) => fromMercator([x, y])),
      )
  }),
  'weighted Visvalingam, with shared borders (topojson-simplify)': bisected([1e-14, 100], (polygons) => {
    const ranked = presimplify(
      topology({ shape: multiPolygon(eachRing(polygons, (ring) => ring.map(mercator))) }),
      weightedArea,
    )
    return (weight) => {
      const simplified = simplifyTopology(ranked, weight)
      return eachRing(polygonsOf(feature(simplified, simplified.objects.shape).geometry), (ring) =>
        ring.map(fromMercator),
      )
    }
  }),
}
