// Lines that fan out from a hub, as flights or trade routes do.
import { expect, it } from 'vitest'
import { toGeoJson } from '../../src/index.ts'
import { seeded, times } from '../support/random.ts'

function simplified(coordinates: number[][][], options: object) {
  const warnings: string[] = []
  const onWarning = (warning: string) => warnings.push(warning)
  const result = toGeoJson({ type: 'MultiLineString', coordinates }, { ...options, onWarning })
  return { lines: (result as { coordinates: number[][][] }).coordinates, warnings }
}

const at = (hub: number, angle: number, distance: number) => [
  hub + Math.cos(angle) * distance,
  Math.sin(angle) * distance,
]

function crossings(lines: number[][][]) {
  const side = (a, b, c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
  const segments = lines.flatMap((line) => line.slice(1).map((point, index) => [line[index], point]))
  let count = 0
  for (const [a, b] of segments) {
    for (const [c, d] of segments)
      count += Number(side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0)
  }
  return count
}

it.each([{}, { digits: 5 }])('checks 20,000 lines from three hubs, and has nothing to warn of: %o', (options) => {
  const random = seeded(1)
  const lines = times(20_000, (index) => {
    const [angle, length] = [random.between(0, 2 * Math.PI), random.between(0.3, 1)]
    const line = [0, 0.3, 0.6, 1].map((share) => at((index % 3) * 4, angle, share * length))
    return index % 2 ? line : line.reverse()
  })
  const result = simplified(lines, { tolerance: 200, ...options })
  expect([result.warnings, result.lines.flat().length]).toEqual([[], 40_000])
})

it('still finds and mends every crossing among them, on all bearings', () => {
  // Each long line bows round a short one from the hub, and round a bar that its chord would cut.
  const step = (2 * Math.PI) / 400
  const lines = times(400, (index) => {
    const place = (steps: number, distance: number) => at(0, (index + steps - 0.2) * step, distance)
    return [
      [[0, 0], place(0.6, 0.5), place(0, 1)],
      [[0, 0], place(-0.1, 0.1), place(0.3, 0.5)],
      [place(-0.05, 0.7), place(0.1, 0.7)],
    ]
  }).flat()
  const chords = lines.map((line) => [line[0], line[line.length - 1]])
  expect([crossings(lines), crossings(chords) >= 400]).toEqual([0, true])
  const result = simplified(lines, { tolerance: 2000 })
  expect([crossings(result.lines), result.warnings]).toEqual([0, []])
})
