import { mercatorY } from '../geometry/mercator.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { StyledShapes } from '../map/shapes.ts'
import type { Marker } from '../providers/provider.ts'
import { spreadOut } from '../simplify/budget/shortlist.ts'

/** A lone pin is as hard to miss as a long stretch of outline several pixels astray. */
const PIN_GAIN = 100
/** The least that a pin in a crowd counts for, as a share of that. */
const CROWD_WEIGHT = 0.15
/** In pixels: how far the first pin is taken to be from any other. */
const FAR = 1000
const SHORTLIST_FACTOR = 4
/** Ordering takes the square of this. Any further markers follow in the order given. */
const MAX_ORDERED = 1500

export interface PartMarker extends Marker {
  part: number
}

export interface RankedMarker extends PartMarker {
  gain: number
}

export function markerAt(
  { xy, ringOffsets, partOffsets, partStyles, styles }: StyledShapes,
  part: number,
  digits: number,
): PartMarker {
  const at = ringOffsets[partOffsets[part]] * 2
  return { ...styles[partStyles[part]].marker, part, x: roundTo(xy[at], digits), y: roundTo(xy[at + 1], digits) }
}

/** Each marker is the farthest from all before it, so any number taken from the front is spread over the map. */
export function rankMarkers(
  shapes: StyledShapes,
  parts: Int32Array,
  pixelsPerDegree: number,
  digits: number,
  affordable: number,
): RankedMarker[] {
  const pixels = new Float32Array(parts.length * 2)
  const [west, top] = [shapes.bounds[0], mercatorY(shapes.bounds[3])]
  for (let item = 0; item < parts.length; item++) {
    const at = shapes.ringOffsets[shapes.partOffsets[parts[item]]] * 2
    pixels[item * 2] = (shapes.xy[at] - west) * pixelsPerDegree
    pixels[item * 2 + 1] = (top - mercatorY(shapes.xy[at + 1])) * pixelsPerDegree
  }
  const listed = new Set(spreadOut(pixels, affordable * SHORTLIST_FACTOR))
  // Markers crowded into a few cells may leave room for more.
  for (let item = 0; item < parts.length && listed.size < affordable; item++) listed.add(item)
  const items = [...listed]
  const [xs, ys] = [0, 1].map((axis) => new Float64Array(items.map((item) => pixels[item * 2 + axis])))
  const squaredGaps = new Float64Array(items.length).fill(FAR * FAR)
  // In a crowd that cannot fit anyway, each one counts for less.
  const weight = PIN_GAIN * Math.max(CROWD_WEIGHT, Math.min(1, affordable / parts.length / 2))

  const ranked: RankedMarker[] = []
  for (let next = 0; ranked.length < Math.min(affordable, items.length); ) {
    const part = parts[items[next]]
    // The ends of a loop are on one spot, and neither stands for the other.
    const gap = shapes.styles[shapes.partStyles[part]].marker.shape ? FAR : Math.sqrt(squaredGaps[next])
    ranked.push({ ...markerAt(shapes, part, digits), gain: weight * Math.sqrt(gap + 1) })
    squaredGaps[next] = -1
    if (ranked.length >= MAX_ORDERED) {
      for (let left = items.length; squaredGaps[next] < 0 && left > 0; left--) next = (next + 1) % items.length
      continue
    }
    const [newX, newY] = [xs[next], ys[next]]
    for (let item = 0; item < items.length; item++) {
      const [dx, dy] = [xs[item] - newX, ys[item] - newY]
      if (dx * dx + dy * dy < squaredGaps[item]) squaredGaps[item] = dx * dx + dy * dy
      if (squaredGaps[item] > squaredGaps[next]) next = item
    }
  }
  return ranked
}
