// Against pictures that MapLibre GL JS drew. The bars are just short of what is reached, so that a loss shows.
import pixelmatch from 'pixelmatch'
import { PNG } from 'pngjs'
import { beforeAll, describe, expect, it } from 'vitest'
import { prepareImage } from '../../../src/api/image.ts'
import { mapImage } from '../../../src/image.ts'
import { Lru } from '../../../src/lru.ts'
import { corpusFile, corpusText } from '../../support/corpus.ts'
import { asMapLibre, hasRenderTests, hasStreets, referenceViews, serveReference } from '../../support/reference-maps.ts'

const decoded = (bytes: Uint8Array) => PNG.sync.read(Buffer.from(bytes))
const total = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0)

/** How far apart two pictures' colours are, summed over each square of this side. */
function differences(a: PNG, b: PNG, side: number) {
  const columns = Math.ceil(a.width / side)
  const sums = new Float64Array(columns * Math.ceil(a.height / side))
  for (let at = 0; at < a.data.length; at++) {
    const [x, y] = [(at >> 2) % a.width, (at >> 2) / a.width]
    if (at % 4 < 3) sums[Math.floor(y / side) * columns + Math.floor(x / side)] += Math.abs(a.data[at] - b.data[at])
  }
  return sums
}

function flattened(picture: PNG) {
  const sums = [0, 0, 0, 0]
  for (let at = 0; at < picture.data.length; at++) sums[at % 4] += picture.data[at]
  return { ...picture, data: picture.data.map((_, at) => (sums[at % 4] * 4) / picture.data.length) } as PNG
}

describe.skipIf(!hasStreets)('street maps', () => {
  let server: Awaited<ReturnType<typeof serveReference>>
  beforeAll(async () => {
    server = await serveReference('streets')
    return server.stop
  })
  it('has views to draw', () => expect(referenceViews().length).toBeGreaterThan(10))
  it("draws Shibuya whole within the Worker's requests", async () => {
    const view = referenceViews().find(({ name }) => name.startsWith('shibuya'))
    const options = { ...asMapLibre(view), style: server.styleOf(view) }
    const image = await prepareImage(null, options, { cache: new Lru(1e8), maxRequests: 42 }).draw()
    expect([image.isComplete, image.warnings]).toEqual([true, []])
  })
  it.each(referenceViews().map((view) => [view.name, view]))('%s is as MapLibre draws it', async (name, view) => {
    const style = server.styleOf(view)
    const bare = { ...style, layers: style.layers.filter(({ type }) => type !== 'symbol') }
    const ours = await Promise.all(
      [style, bare].map(async (style) => decoded((await mapImage(null, { ...asMapLibre(view), style })).png)),
    )
    const theirs = ['', '.bare'].map((kind) => decoded(corpusFile(`streets/expected/${name}${kind}.png`)))
    const ground = total(differences(ours[1], theirs[1], 64)) / total(differences(flattened(theirs[1]), theirs[1], 64))
    const [ink, theirInk] = [ours, theirs].map(([labelled, plain]) =>
      differences(labelled, plain, 8 * (view.scale ?? 1)),
    )
    const [both, either] = [Math.min, Math.max].map((pick) =>
      total(ink.map((amount, at) => pick(amount, theirInk[at]))),
    )
    expect(ground).toBeLessThan(0.03)
    expect(both / either).toBeGreaterThan(0.95)
  })
})

it.skipIf(!hasRenderTests)("passes most of MapLibre's own render tests", { timeout: 300_000 }, async () => {
  const server = await serveReference('render-tests/assets')
  const passed = { core: 0, all: 0 }
  for (const { id, width, height, pixelRatio, threshold, allowed, expected, core } of JSON.parse(
    corpusText('render-tests/manifest.json'),
  )) {
    const style = server.styleAt(`render-tests/tests/${id}/style.json`)
    const image = await mapImage(null, { ...asMapLibre({ ...style, width, height, scale: pixelRatio }), style }).catch(
      () => {},
    )
    const ours = image && decoded(image.png)
    const matches = (name: string) => {
      const theirs = decoded(corpusFile(`render-tests/tests/${id}/${name}`))
      if (ours?.width !== theirs.width || ours.height !== theirs.height) return false
      return (
        pixelmatch(ours.data, theirs.data, undefined, ours.width, ours.height, { threshold }) <=
        allowed * ours.width * ours.height
      )
    }
    if (!expected.some(matches)) continue
    passed.all++
    passed.core += Number(core)
  }
  server.stop()
  expect(passed.core).toBeGreaterThanOrEqual(380)
  expect(passed.all).toBeGreaterThanOrEqual(696)
})
