import Flatbush from 'flatbush'
import { unlessRefused, ZetlandError } from '../errors.ts'
import type { Span, Warn } from './model.ts'
import { type Bounds, boundsOf, signedArea } from './planar.ts'

/** A longer ring gets an index over runs of this many edges. */
const RUN_EDGES = 32
/** Thousands of rings whose bounds all overlap would take quadratic time. */
const MAX_STEPS = { least: 50_000_000, perPoint: 50 }

/** How much of a ring must be seen to lie inside another, for it to be a hole. */
type Proof = 'start' | 'whole' | 'never'

interface Work {
  stepsLeft: number
}

interface Ring {
  span: Span
  area: number
  bounds: Bounds
  /** The shell and holes of the polygon that this ring is the shell of. */
  polygon?: Span[]
  runs?: Flatbush
}

/** Esri's formats tell a shell by its running clockwise, but many a writer leaves holes running that way too. */
export function nestEsriRings(xy: Float64Array, spans: Span[], warn: Warn): Span[][] {
  const polygons = unlessRefused(() => nestRings(xy, spans, (ring) => (ring.area < 0 ? 'whole' : 'start')))
  if (!polygons) {
    warn('Too many rings overlap to check for holes that run clockwise, so every clockwise ring is a shell.')
    return nestRings(xy, spans, (ring) => (ring.area < 0 ? 'never' : 'start'))
  }
  const isClockwiseHole = (ring: Span, index: number): boolean => index > 0 && signedArea(xy, ring) < 0
  if (polygons.some((rings) => rings.some(isClockwiseHole))) {
    warn('Read rings that lie inside another as holes, though they run clockwise, which marks a shell.')
  }
  return polygons
}

/**
 * Groups loose rings into polygons, each a shell followed by its holes. A ring whose smallest container is a shell is
 * a hole.
 */
export function nestRings(xy: Float64Array, spans: Span[], proofFor: (ring: Ring) => Proof = () => 'start'): Span[][] {
  if (spans.length <= 1) return spans.map((span) => [span])
  const rings: Ring[] = spans.map((span) => ({ span, area: signedArea(xy, span), bounds: boundsOf(xy, span) }))
  const bySize = rings.toSorted((a, b) => Math.abs(b.area) - Math.abs(a.area))
  const index = indexOf(bySize.map((ring) => ring.bounds))
  const points = spans.reduce((sum, [start, end]) => sum + end - start, 0)
  const work = { stepsLeft: Math.max(MAX_STEPS.least, points * MAX_STEPS.perPoint) }
  const shellOf = new Map<Ring, Ring>()
  for (const [rank, ring] of bySize.entries()) {
    const proof = proofFor(ring)
    const nearby = proof === 'never' ? [] : index.search(...ring.bounds)
    spend(work, nearby.length)
    const container = nearby
      .filter((other) => other < rank && covers(bySize[other].bounds, ring.bounds))
      .sort((a, b) => b - a)
      .map((other) => bySize[other])
      .find((other) => contains(xy, other, ring, proof, work))
    if (container?.polygon) shellOf.set(ring, container)
    else ring.polygon = [ring.span]
  }
  for (const ring of rings) shellOf.get(ring)?.polygon?.push(ring.span)
  return rings.flatMap((ring) => (ring.polygon ? [ring.polygon] : []))
}

function indexOf(boxes: Bounds[]): Flatbush {
  const index = new Flatbush(boxes.length)
  for (const box of boxes) index.add(...box)
  index.finish()
  return index
}

function spend(work: Work, steps: number): void {
  work.stepsLeft -= steps
  if (work.stepsLeft >= 0) return
  throw new ZetlandError('too-large', 'Too many rings overlap to tell shells from holes. Send GeoJSON or WKT instead.')
}

function covers(outer: Bounds, inner: Bounds): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3]
}

/** Rings may touch, so only those of the inner ring's vertices and edge midpoints that are off the outer one count. */
function contains(xy: Float64Array, outer: Ring, inner: Ring, proof: Proof, work: Work): boolean {
  const [start, end] = inner.span
  let isInside = false
  for (let half = start * 2; half < end * 2 - 1 && !(isInside && proof === 'start'); half++) {
    const [a, b] = [Math.floor(half / 2) * 2, Math.ceil(half / 2) * 2]
    const side = sideOf(xy, outer, (xy[a] + xy[b]) / 2, (xy[a + 1] + xy[b + 1]) / 2, work)
    if (side === 'outside') return false
    isInside ||= side === 'inside'
  }
  return isInside
}

function sideOf(xy: Float64Array, ring: Ring, x: number, y: number, work: Work): string {
  const [start, end] = ring.span
  let isInside = false
  for (const run of runsEastOf(xy, ring, x, y)) {
    spend(work, RUN_EDGES)
    for (let point = start + run * RUN_EDGES; point < Math.min(end, start + (run + 1) * RUN_EDGES); point++) {
      const next = point + 1 < end ? point + 1 : start
      const [ax, ay, bx, by] = [xy[point * 2] - x, xy[point * 2 + 1] - y, xy[next * 2] - x, xy[next * 2 + 1] - y]
      const cross = ax * by - ay * bx
      if (cross === 0 && ax * bx + ay * by <= 0) return 'edge'
      if (ay > 0 !== by > 0 && cross > 0 === by > 0) isInside = !isInside
    }
  }
  return isInside ? 'inside' : 'outside'
}

function runsEastOf(xy: Float64Array, ring: Ring, x: number, y: number): number[] {
  const [start, end] = ring.span
  const count = Math.ceil((end - start) / RUN_EDGES)
  if (count <= 1) return [0]
  ring.runs ??= indexOf(
    // The last run holds the closing edge, which may go anywhere.
    Array.from({ length: count }, (_, run) =>
      run === count - 1 ? ring.bounds : boundsOf(xy, [start + run * RUN_EDGES, start + (run + 1) * RUN_EDGES + 1]),
    ),
  )
  return ring.runs.search(x, y, Infinity, y)
}
