// At `maxzoom` everything is there, and a zoom has a field in all of its tiles or in none.
import { describe, expect, it } from 'vitest'
import { read } from '../../src/index.ts'
import { PackedTiles, pack, readerOver } from '../../src/tiles/packed.ts'
import { prepare } from '../../src/tiles/prepare.ts'
import { tileSet } from '../../src/tiles.ts'
import { grid, numbered, plots, point, zoomOf } from '../support/crowds.ts'
import { type Random, seeded, times } from '../support/random.ts'
import { collection, feature, line, polygon, square } from '../support/shapes.ts'
import { decode, locate } from '../support/tiles.ts'

const SEEDS = times(Math.ceil(Number(process.env.FUZZ_ROUNDS ?? 1000) / 250), (seed) => seed)
const note = (id: number, length = 200) => `${id} `.padEnd(length, 'abcdefghij')
const markers = (columns: number, rows: number, step: number, [x, y]: number[]) =>
  grid(columns, rows, (u, v) => point([x + u * step, y + v * step]))

/** Each feature's properties, by its id. */
function deepest(tiles) {
  const zoom = zoomOf(tiles, tiles.tileJson('').maxzoom)
  const found = new Map(zoom.flatMap(({ features }) => features.map(({ id, properties }) => [id, properties])))
  return { found, largest: Math.max(...zoom.map(({ size }) => size)) }
}

/** A tight cluster and a few strays, of any kind, with a light field, a heavy one and a repeated one. */
function cluster(random: Random) {
  const [x, y, step] = [random.between(-170, 170), random.between(-60, 60), random.between(0.00002, 0.00005)]
  const [side, length] = [random.int(40, 70), random.int(350, 600)]
  const make = random.pick([(ring) => point(ring[0]), (ring) => line(ring.slice(0, 2)), (ring) => polygon(ring)])
  const places = [
    ...grid(side, side, (u, v) => [x + u * step, y + v * step]),
    ...times(4, (at) => [x - 0.003 * (at + 1), y]),
  ]
  const propertiesOf = (id: number) => ({ rank: id % 7, note: note(id, length), licence: note(0, 900) })
  return numbered(
    places.map((place) => make(square(place[0], place[1], step / 2))),
    propertiesOf,
  )
}

describe('at maxzoom', () => {
  it('there are all 60,000 of a grid of points', () => {
    const { found, largest } = deepest(tileSet(numbered(markers(300, 200, 0.00002, [13.4, 52.51]))))
    expect([found.size, largest < 500_000]).toEqual([60_000, true])
  })

  it('there are all 3,000 notes', () => {
    const { found, largest } = deepest(
      tileSet(numbered(markers(60, 50, 0.00002, [13.4, 52.51]), (id) => ({ note: note(id) }))),
    )
    expect([[...found].filter(([id, own]) => own.note === note(id)).length, largest < 500_000]).toEqual([3000, true])
  })

  it('every feature and property of a cluster is there, in tiles under 500 kB', () => {
    for (const seed of SEEDS) {
      const input = cluster(seeded(seed))
      const { found, largest } = deepest(tileSet(input))
      expect(
        input.features.filter(({ id, properties }) => JSON.stringify(found.get(id)) !== JSON.stringify(properties)),
      ).toEqual([])
      expect(largest).toBeLessThan(500_000)
    }
  })

  it.each([
    ['no zoom parts them', 0, {}, 14],
    ['maxZoom is given', 0.00002, { maxZoom: 9 }, 9],
  ])('a tile is larger if %s', (_, step, options, maxzoom) => {
    const tiles = tileSet(
      numbered(markers(100, 50, step, [13.4, 52.51]), (id) => ({ note: note(id) })),
      options,
    )
    const { found, largest } = deepest(tiles)
    expect([...found].filter(([id, own]) => own.note === note(id))).toHaveLength(5000)
    expect([largest > 1e6, tiles.tileJson('').maxzoom, tiles.warnings]).toEqual([true, maxzoom, []])
  })

  it('a field that even the largest tile cannot hold is named, and is in no tile', () => {
    const input = numbered([...markers(10, 1, 0, [1, 1]), point([1.05, 1])], (id) => ({
      rank: id,
      essay: note(id, 1e6),
    }))
    const tiles = tileSet(input)
    expect([...deepest(tiles).found.values()].map(Object.keys)).toEqual(times(11, () => ['rank']))
    expect(tiles.tileJson('')).toMatchObject({
      vector_layers: [{ fields: expect.not.objectContaining({ essay: 'String' }) }],
      warnings: ['Left out the properties "essay", as a tile of zoom 14 would be over 8 MB.'],
    })
  })

  it('features that even the largest tile cannot hold are counted', () => {
    const tiles = tileSet(
      plots(
        grid(250, 220, (u, v) => square(10 + u * 0.01, 10 + v * 0.01, 0.01)),
        false,
      ),
      { maxZoom: 3 },
    )
    const { length } = decode(tiles.tile(3, 4, 3))
    expect(tiles.warnings.at(-1)).toMatch(`leaves ${length} of 55000 features, as tile 3/4/3 cannot hold it all`)
  })

  it('a value or a name that is too long is left out by itself, and named', () => {
    const input = numbered(markers(2, 1, 0.001, [1, 1]), (id) => ({
      note: note(id, id ? 8e6 : 9),
      ['n'.repeat(2e6)]: 1,
    }))
    const tiles = tileSet(input)
    expect([...deepest(tiles).found.values()]).toEqual([{ note: note(0, 9) }, {}])
    expect(tiles.warnings).toEqual([
      'Left out 1 value of "note", as a tile takes no value of over 7 MB.',
      expect.stringMatching(/^Left out 2 values of "n{40}\.\.\.", as the properties' names/),
    ])
  })
})

describe('a zoom has a field in all of its tiles or in none', () => {
  function expectAsListed(tiles, zooms: number[], layer = 0) {
    const { fields, field_minzooms } = tiles.tileJson('').vector_layers[layer]
    for (const z of zooms) {
      const listed = Object.keys(fields).filter((name) => (field_minzooms?.[name] ?? 0) <= z)
      const found = zoomOf(tiles, z).flatMap(({ features }) =>
        features.map(({ properties }) => String(Object.keys(properties))),
      )
      expect([...new Set(found)], `zoom ${z}`).toEqual([String(listed)])
    }
    return field_minzooms
  }

  it('for a grid of notes, and one far away', () => {
    const input = numbered([...markers(60, 50, 0.01, [10, 50]), point([-10, 50])], (id) => ({ note: note(id) }))
    expect(
      expectAsListed(
        tileSet(input),
        times(11, (z) => z),
      ).note,
    ).toBeOneOf([8, 9])
  })

  it('for any cluster, with or without labels', () => {
    for (const seed of SEEDS) {
      const tiles = tileSet(cluster(seeded(seed)), { labels: seed % 2 === 0 })
      const { maxzoom } = tiles.tileJson('')
      const zooms = expectAsListed(tiles, [0, 12, 16, maxzoom - 1, maxzoom])
      expect(zooms).toEqual({ rank: 0, licence: 0, note: expect.toSatisfy((z) => z > 16 && z <= maxzoom) })
    }
  })

  it('and has it sooner when heavier ones are not asked for', () => {
    const input = numbered(markers(40, 40, 0.01, [10, 50]), (id) => ({ a: note(id, 200), b: note(id, 210) }))
    expect(expectAsListed(tileSet(input), [0, 9])).toEqual({ a: 0, b: expect.toSatisfy((z) => z > 5) })
    expect(expectAsListed(tileSet(input, { properties: 'b' }), [0, 9])).toBeUndefined()
  })
})

describe("the Worker's packed file", () => {
  async function packed(input: object) {
    const pieces = pack(prepare(read(input), { labels: true }), 'v')
    const size = pieces.reduce((sum, { length }) => sum + length, 0)
    return { size, reader: readerOver(pieces), tiles: await PackedTiles.open(readerOver(pieces), 'v') }
  }

  it.each([
    ['a cluster', () => cluster(seeded(2))],
    [
      'touching cells',
      () =>
        plots(
          grid(130, 130, (u, v) => square(10 + u * 0.01, 10 + v * 0.01, 0.01)),
          false,
        ),
    ],
    [
      'dissolved plots',
      () =>
        plots(
          grid(90, 90, (u, v) => square(10 + u * 0.01, 10 + v * 0.01, 0.007)),
          true,
        ),
    ],
    [
      'odd values',
      () =>
        collection([
          feature(point([1, 1]), {
            a: '\ufeffmarked'.repeat(9),
            b: '\ud800',
            c: -0.5,
            d: false,
            e: '🌍\udc00é'.repeat(999),
          }),
        ]),
    ],
  ])("gives the library's TileJSON and tiles for %s", async (_, make) => {
    const [library, { tiles, reader }] = [tileSet(make()), await packed(make())]
    const described = library.tileJson('')
    expect(tiles.tileJson('', {})).toEqual(described)
    for (const z of [1, 5, described.maxzoom]) {
      const { tile } = locate(described.center, z)
      const { bytes } = await tiles.tile(tile, {}, reader)
      expect(Buffer.from(bytes ?? []).equals(library.tile(...tile) ?? new Uint8Array()), `zoom ${z}`).toBe(true)
    }
  })

  it('holds a long text once, however many features have it', async () => {
    const folder = note(0, 100_000)
    const { size, tiles, reader } = await packed(numbered(markers(50, 20, 0.1, [1, 1]), () => ({ folder })))
    const features = decode((await tiles.tile([0, 0, 0], {}, reader)).bytes)
    expect([size < 300_000, features.filter(({ properties }) => properties.folder === folder).length]).toEqual([
      true,
      1000,
    ])
  })
})
