// What importing from the built package adds to a page.
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { printTable } from './timing.ts'

const imports = [
  "* from 'zetland'",
  "{ staticMapUrl } from 'zetland'",
  "{ read } from 'zetland'",
  "{ encodePolyline, decodePolyline } from 'zetland'",
  "{ read } from 'zetland/gis'",
  "{ mapImage } from 'zetland/image'",
  "* from 'zetland/leaflet'",
  "{ default } from 'zetland/wicket'",
]
const rows = []
for (const what of imports) {
  const stdin = { contents: `export ${what}`, resolveDir: '.' }
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  })
  rows.push({ import: what, 'kB, minified and gzipped': Math.round(gzipSync(outputFiles[0].contents).length / 1000) })
}
printTable(rows)
