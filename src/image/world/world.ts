// The base map that needs no network: Natural Earth's land, lakes and borders.
import { decodePolyline } from '../../formats/polyline-codec.ts'
import { type Bounds, boundsOf } from '../../geometry/planar.ts'
import { type Canvas, type Ink, type Pen, PIXELS, rgbaOf } from '../../kernel/canvas.ts'
import { rectangle } from '../outlines.ts'
import { overlaps, type View } from '../view.ts'
import { type Layers, LEVELS, type Level } from './levels.ts'

/** The data is for 1:10 million. Any closer, and its coast is several pixels from the true one. */
export const MAX_WORLD_ZOOM = 9
export const LAND = rgbaOf('f7f5f0ff')
const WATER = rgbaOf('d3e0e8ff')
const BORDER = rgbaOf('b8b2a7ff')
const BORDER_WIDTH = 0.75
/** Paths are kept continuous across 180 degrees, so some longitudes are this large. */
const MAX_LONGITUDE = 360

interface Stretch {
  polyline: string
  bounds: Bounds
  start: [x: number, y: number]
}

interface Outline {
  bounds: Bounds
  stretches: Stretch[]
}

export interface World {
  digits: number
  layers: Record<keyof Layers, Outline[]>
}

/** Only the boxes are kept. The points stay encoded, in a fifth of the memory. */
const worlds = new Map<Level, World>()

/** Whether the base map is the built-in world, from too close for it to show anything. */
export function isPlainGround(basemap: string, { zoom }: View): boolean {
  return basemap === 'world' && zoom > MAX_WORLD_ZOOM
}

export async function loadWorld({ detail }: View): Promise<World> {
  const level = LEVELS.find(({ maxZoom }) => detail <= maxZoom) ?? LEVELS[LEVELS.length - 1]
  const { digits } = level
  const texts = await level.load()
  const world = worlds.get(level) ?? {
    digits,
    layers: {
      land: outlinesOf(texts.land, digits),
      lakes: outlinesOf(texts.lakes, digits),
      lakeIslands: outlinesOf(texts.lakeIslands, digits),
      borders: outlinesOf(texts.borders, digits),
    },
  }
  worlds.set(level, world)
  return world
}

function outlinesOf(text: string, digits: number): Outline[] {
  return text.split(',').map((path) => {
    const stretches = path.split(' ').map((polyline): Stretch => {
      const xy = decodePolyline(polyline, digits)
      return { polyline, bounds: boundsOf(xy), start: [xy[0], xy[1]] }
    })
    const bounds =
      stretches.length === 1
        ? stretches[0].bounds
        : boundsOf(Float64Array.from(stretches.flatMap((each) => each.bounds)))
    return { bounds, stretches }
  })
}

export function drawWorld(
  canvas: Canvas,
  view: View,
  { digits, layers }: World,
  { land, water } = { land: LAND, water: WATER },
): void {
  const strokeWidth = BORDER_WIDTH * view.scale
  const frame = view.bounds(strokeWidth)
  const shifts = view.shiftsOf(-MAX_LONGITUDE, MAX_LONGITUDE)
  const trace = (pen: Pen, paths: Outline[], ink: Ink): void => {
    for (const shift of shifts) {
      const transform = view.transform(shift)
      for (const { bounds, stretches } of paths) {
        if (!overlaps(bounds, frame, shift)) continue
        pen.shape(ink, transform)
        // A stretch that is out of view may as well run straight to the next.
        for (const [at, { polyline, bounds, start }] of stretches.entries()) {
          const xy = overlaps(bounds, frame, shift) ? decodePolyline(polyline, digits) : Float64Array.from(start)
          pen.path(xy, 0, xy.length / 2, at > 0)
        }
        if (ink.fill) pen.path(Float64Array.from(stretches[0].start), 0, 1, true)
      }
    }
  }
  canvas.clear(water)
  canvas.draw((pen) => {
    // Antarctica goes on past the bottom of the map.
    const bottom = Math.floor(view.yOf(-180)) - 1
    if (bottom < view.height) pen.shape({ fill: land }, PIXELS, rectangle(0, bottom, view.width, view.height))
    trace(pen, layers.land, { fill: land })
    trace(pen, layers.lakes, { fill: water })
    trace(pen, layers.lakeIslands, { fill: land })
    trace(pen, layers.borders, { stroke: BORDER, strokeWidth })
  })
}
