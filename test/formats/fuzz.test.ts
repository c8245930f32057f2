// Mutates valid inputs. Each must give a sound model or the library's own error. `npm run fuzz` runs it for longer.
import { topology } from 'topojson-server'
import { expect, it } from 'vitest'
import { unlessRefused } from '../../src/errors.ts'
import { read } from '../../src/gis.ts'
import { inspect, staticMapUrl, write } from '../../src/index.ts'
import { toGeoJson, utf8 } from '../support/convert.ts'
import { QUIRKS, quirk, TCX } from '../support/fixtures.ts'
import { type Random, seeded, times } from '../support/random.ts'
import { randomGeometry } from '../support/random-geometry.ts'
import { cardiff, named, shapeFiles, zip } from '../support/shapefile.ts'
import { collection, feature, square } from '../support/shapes.ts'

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 600)
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const FORMATS = [
  'wkt',
  'ewkt',
  'wkb',
  'geojson',
  'esri',
  'kml',
  'gpx',
  'csv',
  'polyline',
  'flexpolyline',
  'geojson-polyline',
] as const
const TOKENS = [
  '(',
  ')',
  '[',
  ']',
  '[]',
  '{',
  '}',
  ',',
  '"',
  '\\',
  '\n',
  ' ',
  '-',
  '.',
  'e9',
  'e-9',
  '0',
  '999',
  'null',
  'EMPTY',
  ' Z',
  '<',
  '/>',
  '\0',
  'FFFFFF7F',
  '%',
  '~~~~~~~',
]

function mutate(random: Random, input: Uint8Array): Uint8Array {
  const bytes = [...input]
  for (let left = random.int(1, 3); left > 0; left--) {
    const [at, from] = times(2, () => random.int(0, bytes.length))
    const length = random.pick([1, 1, 2, 8, 40])
    random.pick([
      () => bytes.splice(at, length),
      () => bytes.splice(at, 1, random.int(0, 255)),
      () => bytes.splice(at, 1, bytes[from] ?? 0),
      () => bytes.splice(at, random.int(0, 1), ...utf8(random.pick(TOKENS))),
      () => bytes.splice(at, 0, ...bytes.slice(from, from + length)),
      () => random.next() < 0.3 && bytes.splice(at),
    ])()
  }
  return new Uint8Array(bytes)
}

function seedInput(random: Random, format: string): Uint8Array {
  const geometry = () => randomGeometry(random, undefined, random.next() < 0.3)
  const nested = { type: 'GeometryCollection', geometries: [geometry(), geometry()] }
  const source = collection([feature(random.pick([geometry(), nested]), { name: 'é"<', n: [1], stroke: '#123' })])
  if (format === 'topojson') return utf8(JSON.stringify(topology({ layer: source }, random.pick([0, 1e4]))))
  if (format === 'binary') return write(source, 'ewkb', { binary: true, byteOrder: random.pick(['big', 'little']) })
  return utf8(write(source, format as never))
}

/** A checksum stops nearly every mutated archive, so most of these mutate a file and then zip it. */
const OTHER_INPUTS: Record<string, (random: Random) => Uint8Array> = {
  zip: (random) => mutate(random, zip(named('a', cardiff()), random.pick([0, 1]))),
  shp: (random) => {
    const type = random.pick([1, 8, 13, 25, 15])
    const ring = (x: number, size: number) =>
      square(x, 0, size).map((point) => [...point, 1, 2].slice(0, type > 20 ? 3 : type > 10 ? 4 : 2))
    return mutate(random, shapeFiles(type, [[ring(0, 9), ring(1, 2)], null, [ring(20, 1)]]).shp)
  },
  shapefile: (random) => {
    const files = { ...cardiff(), cpg: '1252' }
    const part = random.pick(Object.keys(files))
    return zip(named('a', { ...files, [part]: mutate(random, Buffer.from(files[part])) }), 0)
  },
  kmz: (random) =>
    zip(
      {
        'doc.kml': mutate(random, quirk(random.pick(['kml-style.kml', 'kml-all-commas.kml', 'kml-folder-silent.kml']))),
      },
      0,
    ),
  tcx: (random) => mutate(random, utf8(TCX)),
  quirks: (random) => mutate(random, quirk(random.pick(QUIRKS))),
}

it.each([...FORMATS, 'binary', 'topojson', ...Object.keys(OTHER_INPUTS)])(
  'survives mutated %s',
  { timeout: 3_600_000 },
  (format) => {
    const random = seeded(SEED * 1000 + format.length * 31 + format.charCodeAt(1))
    const other = OTHER_INPUTS[format]
    const rounds = other || format === 'topojson' ? ROUNDS / 5 : ROUNDS
    let accepted = 0
    for (let round = 0; round < rounds; round++) {
      const input = other?.(random) ?? mutate(random, seedInput(random, format))
      const options = {
        from: round % 3 === 0 && !other ? (format.replace('binary', 'wkb') as never) : undefined,
        as: random.pick([undefined, 'polygon' as const]),
      }
      const [target, maxLength] = [random.pick(FORMATS), random.int(150, 900)]
      try {
        const model = unlessRefused(() => read(input, options))
        if (!model) continue
        accepted++
        expect(model.xy.every(Number.isFinite) && model.ringOffsets.at(-1) === model.xy.length / 2).toBe(true)
        // Nothing left over from an earlier input may show in this one.
        read('MULTIPOINT ZM(9 9 9 9,8 8 8 8)')
        expect(toGeoJson(read(input, options))).toEqual(toGeoJson(model))
        unlessRefused(() => write(model, target, round % 2 ? { tolerance: 50_000 } : { maxLength }))
        expect(unlessRefused(() => staticMapUrl(model, { maxLength }).length) ?? 0).toBeLessThanOrEqual(maxLength)
        inspect(model)
      } catch (error) {
        throw new Error(`Round ${round} (${target}, ${maxLength}): ${Buffer.from(input).toString('base64')}`, {
          cause: error,
        })
      }
    }
    expect(accepted).toBeGreaterThan(0)
    expect(accepted).toBeLessThan(rounds)
  },
)

it('accepts no GeoJSON that it reads differently from JSON.parse', { timeout: 3_600_000 }, () => {
  const random = seeded(SEED)
  for (let round = 0; round < ROUNDS * 2; round++) {
    const text = new TextDecoder().decode(mutate(random, seedInput(random, 'geojson')))
    let parsed: object
    try {
      parsed = JSON.parse(text)
    } catch {
      continue
    }
    const [ours, theirs] = [text, parsed].map((input) => unlessRefused(() => [...read(input, { from: 'geojson' }).xy]))
    expect(ours, text).toEqual(theirs)
  }
})
