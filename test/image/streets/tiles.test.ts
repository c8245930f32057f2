import { readFileSync } from 'node:fs'
// Reading vector tiles, against Mapbox's reader, and what is drawn where an archive has none.
import { VectorTile } from '@mapbox/vector-tile'
import { PbfReader } from 'pbf'
import { expect, it } from 'vitest'
import { readVectorTile } from '../../../src/image/sources/vector-tile.ts'
import { Reads } from '../../../src/image/style/reads.ts'
import { mapImage } from '../../../src/image.ts'
import { ZetlandError } from '../../../src/index.ts'
import { decodeFeatures } from '../../../src/kernel/tile-geometry.ts'
import { expectPicture } from '../../support/pictures.ts'
import { pixelsOf } from '../../support/pixels.ts'
import { seeded } from '../../support/random.ts'
import { archiveOver } from '../../support/reference-maps.ts'
import { archiveOf, sampleArchive } from '../../support/resources.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 120)
const archive = sampleArchive()
const tileAt = async (z: number, x: number, y: number) =>
  new Uint8Array((await archiveOver(archive).getZxy(z, x, y))?.data as ArrayBuffer)
const PERTH = { center: '115.822,-31.938', zoom: 15, size: '200x200' }

it("reads every feature of a real tile as Mapbox's reader does", async () => {
  const bytes = await tileAt(14, 13463, 9727)
  const tile = readVectorTile(bytes, { z: 14, x: 13463, y: 9727 }, 'A tile')
  const layers = Object.entries(new VectorTile(new PbfReader(bytes)).layers)
  expect(layers.length).toBeGreaterThan(4)
  for (const [name, theirs] of layers) {
    const layer = tile.layer(name) as NonNullable<ReturnType<typeof tile.layer>>
    const describe = layer.describer(new Reads().add([['properties'], ['id']]))
    const ours: unknown[] = []
    decodeFeatures(layer.geometry, layer.ranges, { scale: 1, x: 0, y: 0 }, (paths, at) =>
      ours.push({ ...describe(at), paths }),
    )
    const expected = Array.from({ length: theirs.length }, (_, at) => {
      const feature = theirs.feature(at)
      const paths = feature.loadGeometry().map((path) => path.flatMap(({ x, y }) => [x, y]))
      return { type: feature.type, id: feature.id, properties: { ...feature.properties }, paths }
    })
    expect(ours).toEqual(expected)
  }
})

it('draws a damaged tile, or says which it is', async () => {
  const random = seeded(Number(process.env.FUZZ_SEED ?? 1))
  const sound = await tileAt(0, 0, 0)
  const outcomes = { drawn: 0, refused: 0 }
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = sound.slice(0, round % 10 ? undefined : random.int(1, sound.length))
    for (let count = random.int(1, 6); count > 0; count--) {
      const at = random.int(0, bytes.length - 1)
      bytes.fill(random.pick([0, 127, 255, random.int(0, 255)]), at, at + random.pick([1, 1, 1, 6]))
    }
    try {
      await mapImage(null, {
        archive: archiveOf([[0, 0, 0, bytes]], ['earth', 'water', 'roads', 'places']),
        center: '0,20',
        zoom: 1,
        size: '160x160',
      })
      outcomes.drawn++
    } catch (error) {
      expect(error).toBeInstanceOf(ZetlandError)
      expect(error).toMatchObject({ code: 'bad-basemap', message: expect.stringContaining('Tile 0/0/0 of') })
      outcomes.refused++
    }
  }
  expect(Math.min(outcomes.drawn, outcomes.refused)).toBeGreaterThan(ROUNDS / 10)
}, 3_600_000)

it.each(['light', 'dark', 'white', 'grayscale', 'black'])(
  'draws the sample in the style %s as it did',
  async (style) => {
    const { png } = await mapImage(null, {
      archive,
      style,
      center: '115.8255,-31.9455',
      zoom: 15.5,
      size: '150x110',
      attribution: false,
    })
    expectPicture(`streets/${style}`, png)
  },
)

it('credits the data, unless attribution is false', async () => {
  const [credited, bare] = await Promise.all(
    [undefined, false as const].map(async (attribution) =>
      pixelsOf((await mapImage(null, { ...PERTH, archive, attribution })).png),
    ),
  )
  const darkIn = ({ all }) => all(100, 186, 200, 200).filter(([red]) => red < 110).length
  expect(darkIn(credited)).toBeGreaterThan(darkIn(bare) + 40)
})

it("draws the built-in world outside a regional archive, in the style's colours", async () => {
  const { png, warnings } = await mapImage(null, { archive, style: 'dark', center: '-6,36', zoom: 7, size: '200x200' })
  const { at } = pixelsOf(png)
  // Andalusia, and the Gulf of Cadiz.
  expect([at(170, 20), at(20, 110), warnings]).toEqual([[31, 31, 31, 255], [49, 53, 63, 255], []])
})

it.each([
  ['-0.12,51.5', /^The view is outside the archive/],
  ['115.84,-31.938', /^Part of the view is outside the archive/],
])('warns where that is blank, at %s', async (center, warning) => {
  const { warnings } = await mapImage(null, { archive, center, zoom: 16, size: '1600x200' })
  expect(warnings).toEqual([expect.stringMatching(warning)])
})

it('does not say that a view is outside the archive when its tiles could not be read', async () => {
  const bytes = readFileSync('samples/perth.pmtiles')
  const read = async (offset, length) => {
    if (offset > 200_000) throw new Error('Down')
    return { bytes: bytes.subarray(offset, offset + length) }
  }
  const { warnings } = await mapImage(null, {
    archive: { name: 'failing', read },
    center: '115.82,-31.935',
    zoom: 16,
    size: '99x99',
  })
  expect(warnings).toEqual([
    expect.stringContaining('without tiles from'),
    expect.stringContaining('its reader failed'),
  ])
})

it('offers the streets that were given, on plain ground', async () => {
  const { warnings } = await mapImage(null, { archive, basemap: 'world', center: '0,0', zoom: 12, size: '99x99' })
  expect(warnings).toEqual([expect.stringContaining('use basemap=streets')])
})
