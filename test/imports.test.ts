// Imports go one way, as the table in docs/development.md has it. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, it } from 'vitest'

const OPEN_TO_ALL = [
  'errors.ts',
  'limits.ts',
  'wording.ts',
  'buffers.ts',
  'crc32.ts',
  'lru.ts',
  'once.ts',
  'heartbeat.ts',
  'link-parameters.ts',
]
const MODEL = ['kernel', 'geometry']
const STATIC_MAP = [...MODEL, 'formats', 'map', 'simplify', 'providers']
const LIBRARY = [...STATIC_MAP, 'static-map', 'tiles', 'image']
const ENTRIES = ['index.ts', 'library.ts', 'gis.ts', 'tiles.ts', 'image.ts']

/** For each folder or file at the top of `src`, what it may import besides itself. */
const MAY_IMPORT: Record<string, string[]> = {
  ...Object.fromEntries(
    [
      ...[...OPEN_TO_ALL, 'kernel', 'signed-links.ts'].map((name) => [name, []]),
      ['geometry', ['kernel']],
      ['formats', MODEL],
      ['simplify', MODEL],
      ['tiles', MODEL],
      ['map', ['geometry', 'formats']],
      ['providers', ['geometry', 'formats', 'map']],
      ['static-map', STATIC_MAP],
      ['image', [...MODEL, 'formats', 'map']],
      ['api', LIBRARY],
      ['adapter-kit.ts', ['geometry', 'formats']],
      ['read-stored.ts', ['geometry', 'formats', 'api']],
      ...ENTRIES.map((name) => [name, [...LIBRARY, ...ENTRIES, 'api', 'signed-links.ts', 'read-stored.ts']]),
    ].map(([name, own]) => [name, [...own, ...OPEN_TO_ALL]]),
  ),
  adapters: ['index.ts', 'adapter-kit.ts'],
  worker: ENTRIES,
  command: ENTRIES,
  'cli.ts': [...ENTRIES, 'command'],
  playground: [...ENTRIES, 'adapters'],
  viewer: [...ENTRIES, 'playground'],
}

/** Each import of one of the project's files by another under `root`. */
function importsIn(root: string): [from: string, to: string][] {
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'))
  return files.flatMap((name) => {
    const file = posix.join(root, name.replaceAll('\\', '/'))
    const found = readFileSync(file, 'utf8').matchAll(/(?:\bfrom |\bimport[ (])'(\.[^']*)'/g)
    return Array.from(found, ([, target]): [string, string] => [file, posix.join(posix.dirname(file), target)])
  })
}

const imports = importsIn('src').filter(([, to]) => to.startsWith('src/'))
const unitOf = (path: string) => path.split('/')[1]

it('imports only what each folder may', () => {
  expect(imports.length).toBeGreaterThan(500)
  const isAllowed = (from: string, to: string) => from === to || MAY_IMPORT[from]?.includes(to)
  expect(imports.filter(([from, to]) => !isAllowed(unitOf(from), unitOf(to)))).toEqual([])
})

it('has no circle of imports', () => {
  // What imports nothing that is left, or is imported by nothing that is left, is on no circle.
  let left = imports
  for (let before = Infinity; left.length < before; ) {
    before = left.length
    const [importers, imported] = [0, 1].map((end) => new Set(left.map((each) => each[end])))
    left = left.filter(([from, to]) => imported.has(from) && importers.has(to))
  }
  expect(left).toEqual([])
})

it('reaches the GIS readers only from their own entry, and for stored shapes', () => {
  const isGis = (path: string) => path.startsWith('src/formats/gis/')
  const importers = imports.filter(([from, to]) => isGis(to) && !isGis(from)).map(([from]) => from)
  expect(new Set(importers)).toEqual(new Set(['src/gis.ts', 'src/read-stored.ts']))
})

it('loads WASM only in the kernel, whose source imports nothing from outside', () => {
  const files = [...new Set(imports.flat())].filter((file) => file.endsWith('.ts'))
  const loaders = files.filter((file) => /from '#wasm\/|new WebAssembly\./.test(readFileSync(file, 'utf8')))
  expect(new Set(loaders.map(unitOf))).toEqual(new Set(['kernel']))
  expect(importsIn('assembly').filter(([, to]) => !to.startsWith('assembly/'))).toEqual([])
})

it("has the Worker's folders import only those below them", () => {
  const order = ['isolate', 'storage', 'http', 'access', 'routes']
  const rankOf = (path: string) => (unitOf(path) === 'worker' ? order.indexOf(path.split('/')[2]) : -1)
  expect(imports.filter(([from, to]) => rankOf(from) >= 0 && rankOf(to) > rankOf(from))).toEqual([])
})
