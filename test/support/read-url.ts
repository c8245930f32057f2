// Reads a static-map URL as its service would, sharing no code with the product, and throws at what it would refuse.
import { times } from './random.ts'
import { azure } from './services/azure.ts'
import { bing } from './services/bing.ts'
import { google } from './services/google.ts'
import type { Path, Reading, Service } from './services/grammar.ts'
import { mapbox } from './services/mapbox.ts'
import { maptiler } from './services/maptiler.ts'
import { tileserver } from './services/tileserver.ts'

const SERVICES: Record<string, Service> = { google, mapbox, maptiler, tileserver, bing, azure }

export interface Drawn extends Reading {
  paths: (Path & { stroked: boolean; filled: boolean })[]
}

export function readUrl({ url, provider }: { url: string; provider: string }): Drawn {
  const reading = SERVICES[provider].read(new URL(url))
  return { ...reading, paths: reading.paths.map((path) => ({ ...path, stroked: !!path.stroke, filled: !!path.fill })) }
}

export const outlinesOf = ({ paths }: Drawn) => paths.filter((path) => path.stroked).map((path) => path.points)

/** From 0 to 1 across the world, and from its top to its bottom. */
const onWorld = ([lng, lat]: number[]) => [
  lng / 360 + 0.5,
  0.5 - Math.atanh(Math.sin((lat * Math.PI) / 180)) / (2 * Math.PI),
]

/** What `readUrl` gives, in the image's pixels, on each copy of the world that the service draws it on. */
export function imageOf(result: { url: string; provider: string }) {
  const service = SERVICES[result.provider]
  const drawn = readUrl(result)
  const { centre, zoom } = drawn.view ? { centre: onWorld(drawn.view), zoom: drawn.view[2] } : autoView(drawn, service)
  const world = service.worldPixels * 2 ** zoom
  const toPixel = (place: number[]) =>
    onWorld(place).map((value, axis) => drawn.size[axis] / 2 + (value - centre[axis]) * world)
  const most = Math.ceil(drawn.size[0] / world / 2) + 1
  const copies = (places: number[][], repeats = true) =>
    (repeats ? times(2 * most + 1, (index) => index - most) : [0]).map((turns) =>
      places.map(([lng, lat]) => toPixel([lng + turns * 360, lat])),
    )
  return {
    ...drawn,
    zoom,
    paths: drawn.paths.flatMap((path) =>
      copies(service.takesShortWay ? shortWay(path.points) : path.points, service.repeats.paths).map((points) => ({
        ...path,
        points,
      })),
    ),
    markers: copies(drawn.markers, service.repeats.markers).flat(),
    /** Where the base map, which always repeats, shows a place. */
    pixelsOf: (place: number[]) =>
      copies([place])
        .flat()
        .filter((pixel) => pixel.every((value, axis) => value >= -1 && value <= drawn.size[axis] + 1)),
  }
}

function shortWay(points: number[][]) {
  let last = points[0][0]
  return points.map(([lng, lat]) => {
    last = lng + 360 * Math.round((last - lng) / 360)
    return [last, lat]
  })
}

function autoView(
  { paths, markers, size, padding = [] }: Drawn,
  { worldPixels, fitsWholeZooms, maxZoom = 0 }: Service,
) {
  const places = [...paths.flatMap((path) => path.points), ...markers].map(onWorld)
  const ends = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...places.map((place) => place[axis]))))
  const zooms = ends.map(([low, high], axis) =>
    Math.log2((size[axis] - 2 * padding[axis]) / (high - low) / worldPixels),
  )
  const zoom = Math.max(0, Math.min(maxZoom, ...zooms))
  return { centre: ends.map(([low, high]) => (low + high) / 2), zoom: fitsWholeZooms ? Math.floor(zoom) : zoom }
}
