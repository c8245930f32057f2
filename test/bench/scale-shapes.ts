// Shapes of any size, made point by point, so that ten million need never be in memory.
import { closeSync, openSync, writeSync } from 'node:fs'
import { seeded, times } from '../support/random.ts'
import { round } from '../support/shapes.ts'

export interface LargeShape {
  features: number
  /** In each feature's one ring, whose last point is its first. */
  ringPoints: number
  pointAt(feature: number, index: number): number[]
  /** Whether a point is on the outside of the whole, which any picture of it shows. */
  isOuter(feature: number, index: number): boolean
  /** A place well inside, and one outside. */
  inside: number[]
  outside: number[]
}

const DIGITS = 7

/** One country, with bays at every scale down to its points' spacing. */
export function country(points: number): LargeShape {
  const random = seeded(1)
  const waves = times(20, (octave) => ({ turns: 2 + Math.round(2.3 ** octave), phase: random.between(0, 7) })).filter(
    ({ turns }) => turns * 3 < points,
  )
  return {
    features: 1,
    ringPoints: points,
    pointAt(_, index) {
      const angle = ((index % (points - 1)) / (points - 1)) * 2 * Math.PI
      let reach = 1
      for (const { turns, phase } of waves) reach += (0.4 * Math.sin(angle * turns + phase)) / turns
      return [round(10 + 5 * reach * Math.cos(angle), DIGITS), round(48 + 3 * reach * Math.sin(angle), DIGITS)]
    },
    isOuter: () => true,
    inside: [10, 48],
    outside: [14.9, 50.9],
  }
}

/** The same area cut into more and more districts, whose wavy borders are shared exactly. */
export function districts(points: number, perSide = 12): LargeShape {
  const ringPoints = perSide * 4 + 1
  const across = Math.round(Math.sqrt(points / ringPoints))
  const stepsOf = (feature: number, index: number) => {
    const [side, along] = [Math.floor(index / perSide) % 4, index % perSide]
    return [
      (feature % across) * perSide + [along, perSide, perSide - along, 0][side],
      Math.floor(feature / across) * perSide + [0, along, perSide, perSide - along][side],
    ]
  }
  return {
    features: across ** 2,
    ringPoints,
    pointAt(feature, index) {
      const [u, v] = stepsOf(feature, index).map((steps) => steps / perSide)
      const x = (u + 0.12 * Math.sin(v * 5 + u) + 0.01 * Math.sin(v * 31 + u * 7)) / across
      const y = (v + 0.12 * Math.sin(u * 4 + v * 2) + 0.01 * Math.sin(u * 29 + v * 3)) / across
      return [round(5 + 10 * x, DIGITS), round(45 + 6 * y + Math.sin(x * 3), DIGITS)]
    },
    isOuter: (feature, index) => stepsOf(feature, index).some((steps) => steps % (across * perSide) === 0),
    inside: [10, 48],
    outside: [10, 45.3],
  }
}

/** Each feature has its index as the property `index`. */
export function writeGeoJson(path: string, { features, ringPoints, pointAt }: LargeShape) {
  const file = openSync(path, 'w')
  let text = '{"type":"FeatureCollection","features":['
  for (let feature = 0; feature < features; feature++) {
    text += `${feature ? ',\n' : ''}{"type":"Feature","properties":{"index":${feature},"name":"Area ${feature}"},`
    text += '"geometry":{"type":"Polygon","coordinates":[['
    for (let index = 0; index < ringPoints; index++) {
      text += `${index ? ',' : ''}[${pointAt(feature, index)}]`
      if (text.length < 65_536) continue
      writeSync(file, text)
      text = ''
    }
    text += ']]}}'
  }
  writeSync(file, `${text}]}`)
  closeSync(file)
}
