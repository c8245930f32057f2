// What importing from the built package adds to a page.
import { bundle } from '../support/bundle.ts'
import { printTable } from './timing.ts'

const imports = [
  "{ encodePolyline, decodePolyline } from 'zetland'",
  "{ read } from 'zetland'",
  "{ staticMapUrl } from 'zetland'",
  "* from 'zetland'",
  "{ default } from 'zetland/wicket'",
  ...['leaflet', 'googleMaps', 'arcgis'].map((adapter) => `{ default, ${adapter} } from 'zetland/wicket'`),
  "* from 'zetland/leaflet'",
  "* from 'zetland/tiles'",
  "{ read } from 'zetland/gis'",
  "{ mapImage } from 'zetland/image'",
]
const rows = []
for (const what of imports) rows.push({ import: what, 'kB, minified and gzipped': (await bundle(what)).kB.toFixed(1) })
printTable(rows)
