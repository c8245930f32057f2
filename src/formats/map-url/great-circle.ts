import { RADIANS } from '../../geometry/mercator.ts'
import { roundTo } from '../../geometry/rounding.ts'
import type { Place } from './common.ts'

/** In radians: about 3 km, from which a straight line strays by under a metre. */
const STEP = 0.0005
const MAX_STEPS = 128
const DIGITS = 6

/** The same path, with points added along the great circles of its edges: at most `maxAdded` of them. */
export function alongGreatCircles(places: Place[], maxAdded: number): Place[] {
  const maxSteps = Math.min(MAX_STEPS, 1 + Math.floor(maxAdded / places.length))
  return places.flatMap((place, at) => {
    if (at === 0) return [place]
    const [from, to] = [places[at - 1], place].map(vectorOf)
    const angle = Math.acos(Math.max(-1, Math.min(1, from[0] * to[0] + from[1] * to[1] + from[2] * to[2])))
    // Between opposite points, every way is as short as another.
    const steps = Math.PI - angle < 1e-6 ? 1 : Math.min(maxSteps, Math.ceil(angle / STEP))
    const between = Array.from({ length: steps - 1 }, (_, step) => {
      const [before, after] = [steps - step - 1, step + 1].map((share) => Math.sin((angle * share) / steps))
      const [x, y, z] = from.map((value, axis) => value * before + to[axis] * after)
      return [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))].map((each) => roundTo(each / RADIANS, DIGITS)) as Place
    })
    return [...between, place]
  })
}

function vectorOf(place: Place): number[] {
  const [longitude, latitude] = place.map((degrees) => degrees * RADIANS)
  return [Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)]
}
