// Longitudes made continuous, so that everything after can treat the map as a plane.
import { POLYGON, pointsOf, type Shapes, type Span } from './model.ts'
import { type Bounds, boundsOf } from './planar.ts'

/**
 * The points with each step going the short way round, and the parts as close together as they can be, or each as
 * close to `centre` as it can be. Longitudes may then pass 180. Gives the same array if nothing has to move.
 */
export function unwrapLongitudes(shapes: Shapes, [west, , east]: Bounds, centre?: number): Float64Array {
  const [low, high] = centre === undefined ? [-180, 180] : [centre - 180, centre + 180]
  if (east - west <= 180 && west >= low && east <= high) return shapes.xy
  const { ringOffsets, partOffsets, partKinds } = shapes
  let { xy } = shapes
  const shift = ([start, end]: Span, turns: number): void => {
    if (turns === 0) return
    if (xy === shapes.xy) xy = xy.slice()
    for (let point = start; point < end; point++) xy[point * 2] += turns * 360
  }
  const middleOf = (span: Span): number => {
    const bounds = boundsOf(xy, span)
    return (bounds[0] + bounds[2]) / 2
  }

  for (let part = 0; part < partKinds.length; part++) {
    let shellMiddle = 0
    for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
      const span: Span = [ringOffsets[ring], ringOffsets[ring + 1]]
      if (span[1] - span[0] < 2) continue
      if (takesShortWay(shapes.xy, span, partKinds[part] === POLYGON)) {
        for (let point = span[0] + 1, turns = 0; point < span[1]; point++) {
          turns += turnsBefore(shapes.xy, point)
          if (turns !== 0) shift([point, point + 1], turns)
        }
      }
      if (ring > partOffsets[part]) shift(span, turnsTowards(middleOf(span), shellMiddle))
      else shellMiddle = middleOf(span)
    }
  }

  const target = centre ?? bestCentre({ ...shapes, xy })
  for (let part = 0; part < partKinds.length; part++) {
    const span = pointsOf(shapes, part)
    if (span[1] > span[0]) shift(span, turnsTowards(middleOf(span), target))
  }
  return xy
}

function turnsTowards(longitude: number, target: number): number {
  return Math.abs(target - longitude) <= 180 ? 0 : Math.round((target - longitude) / 360)
}

function turnsBefore(xy: Float64Array, point: number): number {
  return turnsTowards(xy[point * 2], xy[point * 2 - 2])
}

/** Not so a ring round a pole, a box from -180 to 180, or a track that laps the globe: those stay as written. */
function takesShortWay(xy: Float64Array, [start, end]: Span, isRing: boolean): boolean {
  let turns = 0
  let [west, east] = [xy[start * 2], xy[start * 2]]
  for (let point = start + 1; point < end; point++) {
    turns += turnsBefore(xy, point)
    west = Math.min(west, xy[point * 2] + turns * 360)
    east = Math.max(east, xy[point * 2] + turns * 360)
  }
  return east > west && east - west <= 540 && !(isRing && turns !== 0)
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
