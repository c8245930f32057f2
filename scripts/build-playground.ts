// Bundles src/playground and src/viewer into build/playground, which the Worker serves as static assets.
import { cpSync, readdirSync, rmSync } from 'node:fs'
import { build, type Metafile } from 'esbuild'
import { withoutNodeStreams } from './bundling.ts'
import { writeLicences } from './licences.ts'

const outdir = 'build/playground'
/** Each page is bundled by itself, or the viewer would share a chunk of the whole library with the playground. */
const PAGES: Record<string, string>[] = [
  { main: 'src/playground/main.ts' },
  { viewer: 'src/viewer/main.ts', 'viewer-worker': 'maplibre-gl/dist/maplibre-gl-worker.mjs' },
]

cpSync('src/playground/static', outdir, { recursive: true })
cpSync('src/viewer/viewer.html', `${outdir}/viewer.html`)
cpSync('samples/perth.pmtiles', `${outdir}/perth.pmtiles`)
const metafiles: Metafile[] = []
for (const entryPoints of PAGES) {
  const { metafile } = await build({
    entryPoints,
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
  metafiles.push(metafile)
}
// A chunk is named for its content, so those of earlier builds would pile up, and be deployed.
for (const path of readdirSync(outdir).map((name) => `${outdir}/${name}`)) {
  if (path.endsWith('.js') && !metafiles.some(({ outputs }) => path in outputs)) rmSync(path, { force: true })
}
writeLicences(outdir, metafiles)
