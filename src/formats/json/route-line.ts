// openrouteservice and GraphHopper may put a height after each point of a polyline, with nothing in it to say so.
import { unlessRefused } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { METRES_PER_DEGREE, RADIANS } from '../../geometry/mercator.ts'
import type { Span } from '../../geometry/model.ts'
import { boundsOf } from '../../geometry/planar.ts'
import { PointPool } from '../../geometry/point-pool.ts'
import { isLngLat } from '../../geometry/reference-system.ts'
import { decodeFlexValues, FLEX_ALPHABET } from '../../kernel/flexpolyline.ts'
import type { Limits } from '../../limits.ts'
import { addPolylines } from '../polyline.ts'
import { decodePolyline } from '../polyline-codec.ts'
import { changedSlices } from '../text/long-text.ts'

const HEIGHT_PRECISION = 2
const FIRST_CHARACTER = 63
/** Set in each character of a value but its last. */
const CONTINUES = 32

/** What the rest of the reply says of the line. */
export interface Clues {
  hasHeights: boolean
  /** Whether it is from a service that has this habit. */
  mayHaveHeights: boolean
  bbox: unknown
  metres: unknown
}

export function addRouteLine(builder: ModelBuilder, text: string, precision: number, clues: Clues): Span[] {
  const solid = (clues.hasHeights || clues.mayHaveHeights) && decodeWithHeights(text, precision, builder.limits)
  if (!solid || !fitsBetter(solid, text, precision, clues)) return addPolylines(builder, text, precision)
  const { points } = builder
  const start = points.count
  points.expect(solid.count)
  for (let at = 0; at < solid.count; at++) points.add(solid.xy[at * 2], solid.xy[at * 2 + 1], solid.z?.[at])
  return [[start, points.count]]
}

function decodeWithHeights(text: string, precision: number, limits: Limits): PointPool | undefined {
  let values = 0
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) < FIRST_CHARACTER + CONTINUES) values++
  if (values % 3 !== 0) return undefined
  limits.checkPoints(values / 3)
  const pool = new PointPool(limits)
  pool.expect(values / 3)
  // HERE's values are coded as Google's are, in another alphabet.
  const recode = (char: string): string => FLEX_ALPHABET[char.charCodeAt(0) - FIRST_CHARACTER] ?? '!'
  const flexible = [...changedSlices(text, (slice) => slice.replace(/./gs, recode))].join('')
  const fault = decodeFlexValues(flexible, [precision, precision, HEIGHT_PRECISION], (batch) => {
    for (let at = 0; at < batch.length; at += 3) pool.add(batch[at + 1], batch[at], batch[at + 2])
  })
  return fault === undefined && isLngLat(boundsOf(pool.xy, [0, pool.count])) ? pool : undefined
}

function fitsBetter(solid: PointPool, text: string, precision: number, clues: Clues): boolean {
  const flat = unlessRefused(() => decodePolyline(text, precision))
  const bbox = Array.isArray(clues.bbox) ? clues.bbox : []
  if (!flat || clues.hasHeights || bbox.length === 6) return true
  const missOf = (xy: Float64Array): number => {
    if (bbox.length === 4) return boundsOf(xy).reduce((sum, edge, at) => sum + Math.abs(edge - bbox[at]), 0)
    return Math.abs(metresOf(xy) - Number(clues.metres))
  }
  return missOf(solid.xy.subarray(0, solid.count * 2)) < missOf(flat)
}

/** A line's length, roughly. */
function metresOf(xy: Float64Array): number {
  let degrees = 0
  for (let at = 2; at < xy.length; at += 2) {
    degrees += Math.hypot((xy[at] - xy[at - 2]) * Math.cos(xy[at + 1] * RADIANS), xy[at + 1] - xy[at - 1])
  }
  return degrees * METRES_PER_DEGREE
}
