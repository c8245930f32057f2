// Bundles the package into dist/. Its dependencies are bundled in, Hono aside, so a browser can load it as it is.
import { execSync } from 'node:child_process'
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { type BuildOptions, build, type Plugin } from 'esbuild'
import { commandOptions, withoutNodeStreams } from './bundling.ts'
import { writeLicences } from './licences.ts'

const entryPoints = {
  index: 'src/index.ts',
  gis: 'src/gis.ts',
  tiles: 'src/tiles.ts',
  image: 'src/image.ts',
  leaflet: 'src/adapters/leaflet/index.ts',
  'google-maps': 'src/adapters/google-maps/index.ts',
  arcgis: 'src/adapters/arcgis/index.ts',
  wicket: 'src/adapters/wicket/index.ts',
  worker: 'src/worker/index.ts',
  // Not exported. They only make the chunks finer, so that a user's bundler can leave out what is not called.
  ...Object.fromEntries(['read', 'write', 'map', 'inspect'].map((name) => [`part-${name}`, `src/api/${name}.ts`])),
  'part-codec': 'src/formats/polyline-codec.ts',
}

const wasmBeside: Plugin = {
  name: 'wasm-beside',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\.wasm$/ }, ({ path }) => {
      cpSync(`build/${path}`, `dist/workerd/${path}`)
      return { path, external: true }
    }),
}

const common: BuildOptions = {
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  external: ['hono', 'node:*'],
  plugins: [withoutNodeStreams],
}

/** The WebP codec's glue can look for its WASM file beside itself. It never does here, but a user's bundler would. */
const library: BuildOptions = {
  ...common,
  entryPoints,
  define: { 'import.meta.url': '""' },
  logOverride: { 'assign-to-define': 'silent' },
}

rmSync('dist', { recursive: true, force: true })
const builds = await Promise.all([
  build({ ...library, outdir: 'dist' }),
  build({
    ...library,
    outdir: 'dist/workerd',
    conditions: ['workerd'],
    plugins: [withoutNodeStreams, wasmBeside],
  }),
  build({ ...common, ...commandOptions, outdir: 'dist' }),
])
const metafiles = builds.flatMap(({ metafile }) => metafile ?? [])
// esbuild imports each chunk that an entry could reach, in case it has side effects. None has, as package.json says, so
// a user's bundler would warn of every such import, and a page with no bundler would fetch it for nothing.
for (const path of metafiles.flatMap(({ outputs }) => Object.keys(outputs)))
  writeFileSync(path, readFileSync(path, 'utf8').replace(/^import "\.\/chunk-\w+\.js";\n/gm, ''))
writeLicences('dist', metafiles)
execSync('tsc --project tsconfig.types.json', { stdio: 'inherit' })
