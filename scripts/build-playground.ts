// Bundles src/playground and src/viewer into build/playground, which the Worker serves as static assets.
import { cpSync } from 'node:fs'
import { type BuildOptions, build } from 'esbuild'
import { withoutNodeStreams } from './bundling.ts'
import { writeLicences } from './licences.ts'

const outdir = 'build/playground'

cpSync('src/playground/static', outdir, { recursive: true })
cpSync('src/viewer/viewer.html', `${outdir}/viewer.html`)
const common = {
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  loader: { '.png': 'dataurl', '.geojson': 'text' },
  plugins: [withoutNodeStreams],
} satisfies BuildOptions
const builds = await Promise.all([
  // Split, so that each level of the built-in world is fetched only when it is drawn.
  build({ ...common, entryPoints: { main: 'src/playground/main.ts' }, splitting: true }),
  build({
    ...common,
    entryPoints: { viewer: 'src/viewer/main.ts', 'viewer-worker': 'maplibre-gl/dist/maplibre-gl-worker.mjs' },
  }),
])
writeLicences(
  outdir,
  builds.flatMap(({ metafile }) => metafile ?? []),
)
