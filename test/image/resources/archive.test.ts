import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { PMTiles } from 'pmtiles'
import { describe, expect, it, onTestFinished } from 'vitest'
import { archiveVersion } from '../../../src/library.ts'
import { seeded, times } from '../../support/random.ts'
import {
  archiveOf,
  hostWith,
  opened,
  SAMPLE_ARCHIVE,
  sampleArchive,
  serveFiles,
  styleWith,
  textOf,
} from '../../support/resources.ts'
import { KEY } from '../../support/tile-server.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 600)
const TOP = { z: 0, x: 0, y: 0 }
const block = (z: number, x: number, y: number, side: number) =>
  times(side * side, (at) => ({ z, x: x + (at % side), y: y + Math.floor(at / side) }))

async function read(archive: unknown, addresses = [TOP], host = hostWith({ readsFiles: true })) {
  const { tileSource, loader } = await opened({ archive }, host)
  const source = await tileSource('protomaps')
  return { source, tiles: await source.tiles(addresses), loader }
}

function readerOf(current: () => Uint8Array, version = () => 'one') {
  const reads: number[] = []
  const reader = {
    name: 'bucket key',
    async read(offset: number, length: number) {
      reads.push(length)
      return { bytes: current().slice(offset, offset + length), version: version() }
    },
  }
  return { reader, reads }
}

const noise = (seed: number, random = seeded(seed)) => Uint8Array.from(times(20_000, () => random.int(0, 255)))

describe('reading', () => {
  it.each(['path', 'address', 'bytes', 'reader'])(
    'gives the tiles that the pmtiles package does, from its %s',
    async (form) => {
      const bytes = sampleArchive()
      const { origin } = await serveFiles({ 'a.pmtiles': bytes })
      const archive = {
        path: SAMPLE_ARCHIVE,
        address: `${origin}/a.pmtiles`,
        bytes,
        reader: readerOf(() => bytes).reader,
      }[form]
      const addresses = [TOP, ...block(15, 26923, 19451, 4), { z: 16, x: 0, y: 0 }]
      const { source, tiles, loader } = await read(archive, addresses)
      const getBytes = async (offset: number, length: number) => ({ data: bytes.slice(offset, offset + length).buffer })
      const peer = new PMTiles({ getKey: () => 'peer', getBytes })
      const expected = await Promise.all(addresses.map(({ z, x, y }) => peer.getZxy(z, x, y)))
      const spelt = (tile) => tile && Buffer.from(tile).toString('base64')
      expect(tiles.map(spelt)).toEqual(expected.map((tile) => spelt(tile?.data)))
      expect([tiles.filter(Boolean).length, loader.warnings]).toEqual([10, []])
      expect(source).toMatchObject({ minzoom: 0, maxzoom: 15, attribution: '© OpenStreetMap' })
    },
  )

  it('joins the reads of neighbours, and then reads only the start', async () => {
    const bytes = sampleArchive()
    const [{ reader, reads }, host] = [readerOf(() => bytes), hostWith()]
    await read(reader, block(15, 26924, 19452, 4), host)
    expect(reads.length).toBe(2)
    const { tiles } = await read(reader, block(15, 26924, 19452, 4), host)
    expect([reads.slice(2), tiles.filter(Boolean).length]).toEqual([[16_384], 16])
  })

  it('follows leaf directories, and reads little of a large archive', async () => {
    const bytes = archiveOf(block(10, 0, 0, 130).map(({ z, x, y }) => [z, x, y, `${x},${y}`]))
    const { reader, reads } = readerOf(() => bytes)
    const addresses = block(10, 62, 62, 4)
    const { tiles } = await read(reader, addresses)
    expect(tiles.map(textOf)).toEqual(addresses.map(({ x, y }) => `${x},${y}`))
    expect(new DataView(bytes.buffer).getUint32(48, true), 'the length of its leaves').toBeGreaterThan(0)
    expect(reads.length).toBeLessThan(8)
  })

  it("counts a reader's reads as requests", async () => {
    const bytes = sampleArchive()
    const { loader } = await read(readerOf(() => bytes).reader, [TOP], hostWith({ maxRequests: 1 }))
    expect([loader.warnings, loader.isComplete]).toEqual([
      ['Left out 1 tile of the archive "bucket key": over the limit of 1 requests for a picture.'],
      false,
    ])
  })

  it('stands in for the source of a style that suits it', async () => {
    const sources = {
      other: { type: 'vector', tiles: ['http://127.0.0.1/{z}'] },
      own: { type: 'vector', url: 'mapbox://a', maxzoom: 3 },
    }
    const layers = ['other', 'own'].map((id) => ({ id, type: 'fill', source: id, 'source-layer': id }))
    const { tileSource } = await opened({
      archive: archiveOf([[0, 0, 0, 'top']], ['own']),
      style: styleWith({ sources, layers }),
    })
    const source = await tileSource('own')
    expect([source.maxzoom, (await source.tiles([TOP])).map(textOf)]).toEqual([14, ['top']])
  })
})

describe('an archive that has changed', () => {
  /** They differ only past the start, so that nothing but the stated version tells them apart. */
  const before = archiveOf([
    [0, 0, 0, noise(1)],
    [1, 0, 0, 'old'],
  ])
  const after = archiveOf([
    [0, 0, 0, noise(1)],
    [1, 0, 0, 'new'],
  ])
  const CHILD = [{ z: 1, x: 0, y: 0 }]

  it.each(['path', 'address', 'reader'])('is not read from the cache, by its %s', async (form) => {
    const folder = mkdtempSync(join(tmpdir(), 'zetland-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const { origin, files } = await serveFiles({}, { 'Cache-Control': 'max-age=600' })
    const { reader } = readerOf(
      () => files.a as Uint8Array,
      () => String(files.a === before),
    )
    const archive = { path: join(folder, 'a'), address: `${origin}/a`, reader }[form]
    const host = hostWith({ readsFiles: true })
    const [seen, versions] = [[] as unknown[], new Set()]
    for (const bytes of [before, after]) {
      files.a = bytes
      writeFileSync(join(folder, 'a'), bytes)
      seen.push(textOf((await read(archive, CHILD, host)).tiles[0]))
      for (const _ of 'twice') versions.add(await archiveVersion(archive, host))
    }
    expect([seen, versions.size]).toEqual([['old', 'new'], 2])
  })

  it('in the middle of a picture costs its tiles, with a warning', async () => {
    const { origin, files } = await serveFiles({ a: before })
    const { tileSource, loader } = await opened({ archive: `${origin}/a` })
    files.a = after
    expect(await (await tileSource('protomaps')).tiles(CHILD)).toEqual([undefined])
    expect([loader.warnings, loader.isComplete]).toEqual([
      [expect.stringContaining('changed while it was being read')],
      false,
    ])
  })
})

describe('refusals', () => {
  const patched = (at: number, value: number) => archiveOf([[0, 0, 0, 'top']]).fill(value, at, at + 1)

  it.each([
    [() => Buffer.from('{"type":"Point"}'), /is not a PMTiles file of version 3/],
    [() => Buffer.from('SQLite format 3'), /is MBTiles. Convert it/],
    [() => patched(98, 3), /compressed with Brotli/],
    [() => patched(99, 2), /has raster tiles, but the built-in styles/],
    [() => sampleArchive().subarray(0, 20_000), /is cut short/],
    [() => archiveOf([[0, 0, 0, new Uint8Array(13e6)]]), /its tile 0\/0\/0 is too large/],
    [() => archiveOf([], ['water', 'transportation']), /has the OpenMapTiles schema.*style=openfreemap\/liberty/],
    [() => archiveOf([], ['earth', 'physical_line']), /Protomaps schema before version 4/],
    [() => archiveOf([], ['parcels']), /a schema with the layers "parcels"/],
    [() => 'samples/absent.pmtiles', /^The archive "absent.pmtiles" could not be read: there is no such file/],
    [() => 'samples', /not a file/],
  ])('of what cannot be drawn say why: %#', async (make, message) => {
    await expect(read(make())).rejects.toMatchObject({ code: 'bad-basemap', message: expect.stringMatching(message) })
  })

  it('of a style for another schema', async () => {
    const layers = ['water', 'transportation', 'poi'].map((id) => ({
      id,
      type: 'fill',
      source: 'a',
      'source-layer': id,
    }))
    const style = styleWith({ sources: { a: { type: 'vector', tiles: [] } }, layers })
    await expect(opened({ archive: sampleArchive(), style })).rejects.toThrow(
      /Protomaps schema, but the style reads other/,
    )
  })

  it.each([{}, { 'Content-Length': sampleArchive().length }])(
    'of a server that sends the whole file, with no word of the key: %j',
    async (headers) => {
      const { origin } = await serveFiles({ a: (response) => response.writeHead(200, headers).end(sampleArchive()) })
      const { message } = await read(`${origin}/a?key=${KEY}`).catch((error) => error)
      expect(message).toBe(
        `The archive at ${origin.slice(7)} could not be read: its server does not serve byte ranges.`,
      )
    },
  )

  it('of a path, unless the host reads files', async () => {
    for (const archive of [SAMPLE_ARCHIVE, `file://${process.cwd()}/${SAMPLE_ARCHIVE}`])
      await expect(read(archive, [TOP], hostWith())).rejects.toThrow(/needs an http or https address/)
  })

  it('of damage are all of one kind', async () => {
    const random = seeded(1)
    const sound = archiveOf(block(2, 0, 0, 3).map(({ z, x, y }) => [z, x, y, `${x},${y}`]))
    const outcomes = new Set()
    for (let round = 0; round < ROUNDS; round++) {
      const bytes = Uint8Array.from([...sound, ...new Uint8Array(100)])
      if (round % 2)
        times(3, () => (bytes[random.int(8, sound.length - 1)] = random.pick([0, 255, random.int(0, 255)])))
      else {
        // Damage to a compressed directory would seldom reach its reader, so this one is made up, and put at the end.
        const directory = gzipSync(
          Uint8Array.from([random.int(0, 6), ...times(30, () => random.pick([0, 1, 5, 128, 255]))]),
        )
        bytes.set(directory, sound.length)
        for (const [at, value] of [
          [8, sound.length],
          [16, directory.length],
        ])
          new DataView(bytes.buffer).setUint32(at, value, true)
      }
      outcomes.add(
        await read(bytes, block(2, 0, 0, 4)).then(
          () => 'read',
          (error) => error.code ?? error,
        ),
      )
    }
    expect(outcomes).toEqual(new Set(['read', 'bad-basemap']))
  })
})
