// Bundles src/playground and src/viewer into build/playground, which the Worker serves as static assets.
import { cpSync } from 'node:fs'
import { build } from 'esbuild'
import { withoutNodeStreams } from './bundling.ts'
import { writeLicences } from './licences.ts'

const outdir = 'build/playground'

cpSync('src/playground/static', outdir, { recursive: true })
cpSync('src/viewer/viewer.html', `${outdir}/viewer.html`)
cpSync('samples/perth.pmtiles', `${outdir}/perth.pmtiles`)
const { metafile } = await build({
  entryPoints: {
    main: 'src/playground/main.ts',
    viewer: 'src/viewer/main.ts',
    'viewer-worker': 'maplibre-gl/dist/maplibre-gl-worker.mjs',
  },
  outdir,
  bundle: true,
  // So that the street renderer, each codec and each level of the built-in world is fetched only when it is used.
  splitting: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  loader: { '.png': 'dataurl', '.geojson': 'text' },
  plugins: [withoutNodeStreams],
})
writeLicences(outdir, [metafile])
