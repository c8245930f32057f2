// Which way round the world an edge goes, and longitudes made continuous, so that the map can be treated as a plane.
import { leavesOf, type Model, POLYGON, pointsOf, type Shapes, type Span, type Warn } from './model.ts'
import { type Bounds, boundsOf } from './planar.ts'

/** An edge of over 180 degrees goes the `short` way round, or is `plain`: as written, which is how RFC 7946 has it. */
export type Antimeridian = 'short' | 'plain'

/** A `polar` ring goes the short way, and so right round a pole. */
export type Way = Antimeridian | 'polar'

/** Wider than this when unwrapped, a track laps the globe. It stays as written, unless `cutLaps` has been first. */
export const MAX_SPAN = 540
export const TOOK_SHORT_WAY =
  'Took edges of over 180 degrees of longitude the short way round. Pass antimeridian=plain to have them as written.'

export interface Unwrapped {
  xy: Float64Array
  bounds: Bounds
  /** The rings that go round a pole, which stay as written. */
  polarRings: Set<number>
}

/** The way that each ring with an edge of over 180 degrees goes. */
export function longEdgeWays(model: Model, antimeridian: Antimeridian | undefined, warn: Warn): Map<number, Way> {
  const { xy, ringOffsets, partOffsets, partKinds } = model
  const ways = new Map<number, Way>()
  const boxes = new Set<number>()
  for (const { geometry } of model.features)
    for (const leaf of leavesOf(geometry)) if (leaf.isBox) boxes.add(leaf.firstPart)
  const ofRing = (ring: number): Course => courseOf(xy, [ringOffsets[ring], ringOffsets[ring + 1]])
  for (let part = 0; part < partKinds.length; part++) {
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      const own = ofRing(ring)
      if (own.jumps === 0) continue
      const isPolar = partKinds[part] === POLYGON && own.turns !== 0
      const holeCount = ring === partOffsets[part] && !isPolar ? partOffsets[part + 1] - ring - 1 : 0
      const holes = Array.from({ length: holeCount }, (_, hole) => ofRing(ring + 1 + hole))
      // A shell contains its holes, and a box has sides.
      const [west, , east] = boundsOf(xy, [ringOffsets[ring], ringOffsets[ring + 1]])
      const isMask = holes.some((hole) => !spans(own, hole)) && holes.every((hole) => spans({ west, east }, hole))
      const isPlain =
        own.west === own.east ||
        own.east - own.west > MAX_SPAN ||
        isMask ||
        (isPolar && (own.hasSides || Math.abs(own.turns) > 1))
      const way = antimeridian === 'plain' || boxes.has(part) || isPlain ? 'plain' : isPolar ? 'polar' : 'short'
      ways.set(ring, way)
      if (way !== 'plain' && own.isAmbiguous && !antimeridian) warn(TOOK_SHORT_WAY)
    }
  }
  return ways
}

/**
 * The points with each step going its way round, and the parts as close together as they can be, or each as close to
 * `centre` as it can be. Longitudes may then pass 180. Gives the same array if nothing has to move.
 */
export function unwrapLongitudes(
  model: Model,
  bounds: Bounds,
  { antimeridian, centre }: { antimeridian?: Antimeridian; centre?: number },
  warn: Warn,
): Unwrapped {
  const [west, , east] = bounds
  const { ringOffsets, partOffsets, partKinds } = model
  const polarRings = new Set<number>()
  let { xy } = model
  if (east - west <= 180 && west >= (centre ?? 0) - 180 && east <= (centre ?? 0) + 180)
    return { xy, bounds, polarRings }
  const shift = ([start, end]: Span, turns: number): void => {
    if (turns === 0) return
    if (xy === model.xy) xy = xy.slice()
    for (let point = start; point < end; point++) xy[point * 2] += turns * 360
  }
  const middleOf = (span: Span): number => {
    const box = boundsOf(xy, span)
    return (box[0] + box[2]) / 2
  }

  for (const [ring, way] of longEdgeWays(model, antimeridian, warn)) {
    if (way === 'polar') polarRings.add(ring)
    for (let point = ringOffsets[ring] + 1, turns = 0; way === 'short' && point < ringOffsets[ring + 1]; point++) {
      turns += turnsBefore(model.xy, point)
      shift([point, point + 1], turns)
    }
  }
  for (let part = 0; part < partKinds.length; part++) {
    const shell = partOffsets[part]
    const middle = partOffsets[part + 1] > shell + 1 ? middleOf([ringOffsets[shell], ringOffsets[shell + 1]]) : 0
    for (let hole = shell + 1; hole < partOffsets[part + 1]; hole++) {
      const span: Span = [ringOffsets[hole], ringOffsets[hole + 1]]
      if (span[1] > span[0]) shift(span, turnsTowards(middleOf(span), middle))
    }
  }
  const target = centre ?? (polarRings.size > 0 ? 0 : bestCentre({ ...model, xy }))
  for (let part = 0; part < partKinds.length; part++) {
    const span = pointsOf(model, part)
    if (span[1] > span[0]) shift(span, turnsTowards(middleOf(span), target))
  }
  return { xy, bounds: xy === model.xy ? bounds : boundsOf(xy), polarRings }
}

/** The whole turns to add to a point's longitude, for the step to it to go the short way. */
export function turnsBefore(xy: Float64Array, point: number): number {
  return turnsTowards(xy[point * 2], xy[point * 2 - 2])
}

/** A copy of a ring that goes round a pole, with every step the short way. It ends a whole turn from its start. */
export function unrolled(ring: Float64Array): Float64Array {
  const xy = ring.slice()
  for (let point = 1, turns = 0; point < ring.length / 2; point++) {
    turns += turnsBefore(ring, point)
    xy[point * 2] += turns * 360
  }
  return xy
}

/** The latitude of a ring that goes round a pole, averaged over its longitudes. */
export function meanLatitude(ring: Float64Array): number {
  let [sum, turn] = [0, 0]
  for (let point = 1; point < ring.length / 2; point++) {
    const step = ring[point * 2] + turnsBefore(ring, point) * 360 - ring[point * 2 - 2]
    sum += (step * (ring[point * 2 + 1] + ring[point * 2 - 1])) / 2
    turn += step
  }
  return sum / turn
}

function turnsTowards(longitude: number, target: number): number {
  return Math.abs(target - longitude) <= 180 ? 0 : Math.round((target - longitude) / 360)
}

interface Range {
  west: number
  east: number
}

/** What a ring or line does if every step goes the short way. */
interface Course extends Range {
  jumps: number
  turns: number
  /** Whether a jump is anything but from one side of 180 degrees to the other. */
  isAmbiguous: boolean
  /** Whether a jump has an edge along a meridian at each end, as the side of a box has. */
  hasSides: boolean
}

export function courseOf(xy: Float64Array, [start, end]: Span): Course {
  const found = { west: xy[start * 2], east: xy[start * 2], jumps: 0, turns: 0, isAmbiguous: false, hasSides: false }
  for (let point = start + 1; point < end; point++) {
    const turns = turnsBefore(xy, point)
    if (turns !== 0) {
      const [before, after] = [point - 2 < start ? end - 2 : point - 2, point + 1 < end ? point + 1 : start + 1]
      const riseTo = (from: number, to: number): number =>
        xy[from * 2] === xy[to * 2] ? xy[to * 2 + 1] - xy[from * 2 + 1] : 0
      found.jumps++
      found.turns += turns
      found.isAmbiguous ||= xy[point * 2] + turns * 360 !== xy[point * 2 - 2]
      found.hasSides ||= riseTo(point - 1, before) * riseTo(point, after) > 0
    }
    found.west = Math.min(found.west, xy[point * 2] + found.turns * 360)
    found.east = Math.max(found.east, xy[point * 2] + found.turns * 360)
  }
  return found
}

/** Whether one range holds the other, on any copy of the world. */
function spans(outer: Range, inner: Range): boolean {
  return !(inner.east + Math.ceil((outer.west - inner.west) / 360) * 360 > outer.east)
}

/** The meridian opposite the widest stretch that nothing covers, to the nearest degree. */
function bestCentre(shapes: Shapes): number {
  const isCovered = new Uint8Array(360)
  for (let part = 0; part < shapes.partKinds.length; part++) {
    const [west, , east] = boundsOf(shapes.xy, pointsOf(shapes, part))
    for (let degree = Math.floor(west); degree <= east && degree <= west + 360; degree++)
      isCovered[(degree + 1260) % 360] = 1
  }
  let best = { width: 0, centre: 0 }
  for (let degree = 0, width = 0; degree < 720; degree++) {
    width = isCovered[degree % 360] ? 0 : width + 1
    // Of equal gaps, the one over 180 wins, as it moves nothing.
    const spans180 = degree >= 359 && degree - width < 360
    if (width + (spans180 ? 2 : 0) > best.width && width > 0) {
      best = { width: width + (spans180 ? 2 : 0), centre: ((degree + 1 - width / 2 + 180) % 360) - 180 }
    }
  }
  return best.centre
}
