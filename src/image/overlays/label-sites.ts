// Where each label might go, before any of it is shaped. Lengths are in pixels before `scale`.
import polylabel from 'polylabel'
import { clipPath } from '../../geometry/clip.ts'
import { mercatorY } from '../../geometry/mercator.ts'
import { LINE, POINT, POLYGON, pointsOf, ringsOf } from '../../geometry/model.ts'
import { type Bounds, boundsOf } from '../../geometry/planar.ts'
import { LAYERS } from '../../map/features.ts'
import type { Sides } from '../../map/request.ts'
import type { Scene } from '../scene.ts'
import { overlaps } from '../view.ts'

/** A point has no more sides for a label than this. */
const MOST_ON_A_SPOT = 4
/** No picture has room for nearly so many. */
const MOST_SITES = 8000
/** Enough to find the middle of a polygon. */
const MOST_RING_POINTS = 400
const MOST_HOLES = 20

export interface Site {
  text: string
  kind: number
  layer: number
  part: number
  shift: number
  /** The middle of what is in view, and its size. */
  x: number
  y: number
  width: number
  height: number
  /** How far a point's marker reaches. */
  reach?: Sides
}

/**
 * Those in view, in the order that they choose their room: top layer first, then points, lines and polygons, and larger
 * before smaller. `count` has those too that are left out here, as they are too many.
 */
export function sitesOf(scene: Scene, reaches: Sides[]): { sites: Site[]; count: number; polygons: number } {
  const { shapes, view, shifts, labels } = scene
  const { xy, ringOffsets, partOffsets, partKinds, partStyles, partFeatures = [], styles } = shapes
  const frame = view.bounds()
  const sites: Site[] = []
  const crowds = new Map<number, number>()
  let [count, polygons] = [0, 0]
  let worst: Site | undefined
  const add = (site: Site): void => {
    if (worst && byRank(site, worst) >= 0) return
    if (sites.push(site) < 2 * MOST_SITES) return
    sites.sort(byRank).length = MOST_SITES
    worst = sites[MOST_SITES - 1]
  }
  for (const shift of shifts) {
    /** A line or polygon in several parts is labelled on its largest. */
    let largest: Site | undefined
    const endFeature = (): void => {
      if (!largest) return
      count++
      polygons += Number(largest.kind === POLYGON)
      add(largest)
      largest = undefined
    }
    for (let part = 0; part < partKinds.length; part++) {
      const text = labels[partFeatures[part]]
      const kind = partKinds[part]
      if (text === undefined || partOffsets[part] === partOffsets[part + 1]) continue
      const { layer } = styles[partStyles[part]]
      if (kind === POINT) {
        const at = ringOffsets[partOffsets[part]] * 2
        if (xy[at] + shift < frame[0] || xy[at] + shift > frame[2] || xy[at + 1] < frame[1] || xy[at + 1] > frame[3])
          continue
        const x = view.xOf(xy[at] + shift) / view.scale
        const y = view.yOf(mercatorY(xy[at + 1])) / view.scale
        const spot = Math.round(y) * 2 ** 14 + Math.round(x)
        const crowd = crowds.get(spot) ?? 0
        count++
        if (crowd >= MOST_ON_A_SPOT && layer === LAYERS.input) continue
        crowds.set(spot, crowd + 1)
        add({ text, kind, layer, part, shift, x, y, width: 0, height: 0, reach: reaches[partStyles[part]] })
        continue
      }
      const bounds = boundsOf(xy, pointsOf(shapes, part))
      if (!overlaps(bounds, frame, shift)) continue
      const left = Math.max(0, view.xOf(bounds[0] + shift)) / view.scale
      const top = Math.max(0, view.yOf(mercatorY(bounds[3]))) / view.scale
      const width = Math.min(view.width, view.xOf(bounds[2] + shift)) / view.scale - left
      const height = Math.min(view.height, view.yOf(mercatorY(bounds[1]))) / view.scale - top
      const site = { text, kind, layer, part, shift, x: left + width / 2, y: top + height / 2, width, height }
      if (largest && partFeatures[largest.part] !== partFeatures[part]) endFeature()
      if (!largest || (kind - largest.kind || sizeOf(site) - sizeOf(largest)) > 0) largest = site
    }
    endFeature()
  }
  return { sites: sites.sort(byRank), count, polygons }
}

function byRank(a: Site, b: Site): number {
  return b.layer - a.layer || a.kind - b.kind || sizeOf(b) - sizeOf(a)
}

function sizeOf({ kind, width, height }: Site): number {
  return kind === LINE ? Math.hypot(width, height) : width * height
}

/** A line's or polygon's rings, with no two points in a row nearer than `step`. A polygon is clipped to the view. */
export function pathsOf({ shapes, view }: Scene, { kind, part, shift }: Site, step: number): number[][] {
  const [west, south, east, north] = view.bounds()
  const frame: Bounds = [west - shift, south, east - shift, north]
  return ringsOf(shapes, part).map(([start, end]) => {
    const path: number[] = []
    let [lastX, lastY] = [Number.NaN, Number.NaN]
    const add = (longitude: number, latitude: number): void => {
      lastX = view.xOf(longitude + shift) / view.scale
      lastY = view.yOf(mercatorY(latitude)) / view.scale
      if (!(Math.hypot(lastX - path[path.length - 2], lastY - path[path.length - 1]) < step)) path.push(lastX, lastY)
    }
    const xy = shapes.xy.subarray(start * 2, end * 2)
    if (kind === POLYGON) clipPath(xy, frame, true, add)
    else for (let at = 0; at < xy.length; at += 2) add(xy[at], xy[at + 1])
    if (path.length > 0) path.push(lastX, lastY)
    return path
  })
}

/** The point of a polygon that is furthest from its edges and the image's, and how far that is. */
export function poleOf(scene: Scene, site: Site): { x: number; y: number; clearance: number } | undefined {
  const step = Math.min(site.width, site.height) / 50
  const [shell, ...holes] = pathsOf(scene, site, step)
  if (shell.length < 8) return undefined
  const kept = holes
    .filter(({ length }) => length >= 8)
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_HOLES)
  const total = kept.reduce((sum, { length }) => sum + length, shell.length) / 2
  const stride = Math.ceil(total / MOST_RING_POINTS)
  const rings = [shell, ...kept].map((path) => {
    const own = Math.max(1, Math.min(stride, path.length >> 4))
    return Array.from({ length: Math.ceil(path.length / 2 / own) }, (_, at) =>
      path.slice(at * own * 2, at * own * 2 + 2),
    )
  })
  const pole = polylabel(rings as [number, number][][], Math.max(0.5, Math.max(site.width, site.height) / 200))
  return pole.distance > 0 ? { x: pole[0], y: pole[1], clearance: pole.distance } : undefined
}
