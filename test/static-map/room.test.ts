// More room never gives a visibly worse map, and is not left unused while error shows.
import { describe, expect, it } from 'vitest'
import { read, staticMapUrl } from '../../src/index.ts'
import { PROVIDER_NAMES, PROVIDERS } from '../../src/providers/registry.ts'
import { linesOf, pixelError } from '../support/brute-force.ts'
import { sample } from '../support/corpus.ts'
import { countries } from '../support/countries.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { coast, multiPolygon, patchwork, polygon } from '../support/shapes.ts'

const all = countries()
const country = (name: string) => all.find((each) => each.name === name)?.geometry
const SHAPES = {
  islands: read(sample()),
  neighbours: read(multiPolygon(patchwork(5, 5, 40).map((ring) => [ring]))),
  'an enclave': read(country('South Africa')),
  'a coast across 180 degrees': read(polygon(coast(3000, { x: 179.8, y: -17 }))),
}
const VISIBLE_PIXELS = 0.3

describe.each(PROVIDER_NAMES)('on %s', (provider) => {
  const baseUrl = provider === 'tileserver' ? 'http://localhost' : undefined

  it.each(Object.entries(SHAPES))('spends more room well on %s', (_, shape) => {
    let least = Infinity
    for (let maxLength = 700; maxLength <= PROVIDERS[provider].maxLength; maxLength = Math.round(maxLength * 1.3)) {
      const { error, length } = staticMapUrl(shape, { provider, maxLength, baseUrl })
      const isWorse = error.meanPixels > Math.max(0.02, least * 1.1)
      const isWasteful = error.meanPixels > VISIBLE_PIXELS && length < maxLength * 0.9
      expect({ maxLength, isWorse, isWasteful }).toEqual({ maxLength, isWorse: false, isWasteful: false })
      least = Math.min(least, error.meanPixels)
    }
  })
})

it("is no worse for Azure's neighbours with twice the room, by an outside measure", () => {
  const cells = multiPolygon(patchwork(6, 6, 30).map((ring) => [ring]))
  const [less, more] = [4000, 8192].map(
    (maxLength) =>
      pixelError(linesOf(cells), outlinesOf(readUrl(staticMapUrl(cells, { provider: 'azure', maxLength })))).mean,
  )
  expect(more).toBeLessThan(less)
})

it("spends Mapbox's room on Russia, which ends at 180 degrees", () => {
  expect(staticMapUrl(country('Russia'), { provider: 'mapbox' }).length).toBeGreaterThan(8000)
})
