// Bundles src/playground and src/viewer into build/playground, which the Worker serves as static assets.
import { cpSync } from 'node:fs'
import { build } from 'esbuild'
import { withoutNodeStreams, writeLicences } from './bundling.ts'

const outdir = 'build/playground'

cpSync('src/playground/static', outdir, { recursive: true })
cpSync('src/viewer/viewer.html', `${outdir}/viewer.html`)
const { metafile } = await build({
  entryPoints: {
    main: 'src/playground/main.ts',
    viewer: 'src/viewer/main.ts',
    'viewer-worker': 'maplibre-gl/dist/maplibre-gl-worker.mjs',
  },
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  loader: { '.png': 'dataurl', '.geojson': 'text' },
  plugins: [withoutNodeStreams],
})
writeLicences(outdir, [metafile])
