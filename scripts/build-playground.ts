// Bundles src/playground into build/playground, which the Worker serves as static assets.
import { cpSync } from 'node:fs'
import { build } from 'esbuild'
import { withoutNodeStreams, writeLicences } from './bundling.ts'

const outdir = 'build/playground'

cpSync('src/playground/static', outdir, { recursive: true })
const { metafile } = await build({
  entryPoints: ['src/playground/main.ts'],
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
