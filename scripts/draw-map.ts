// Draws the maps at the top of the README and of docs/images.md, as their curl lines do.
import { readFileSync, writeFileSync } from 'node:fs'
import { mapImage } from '../src/image.ts'

const { png } = await mapImage(readFileSync('samples/shetland.geojson'), {
  size: '800x400',
  scale: 2,
  center: [0.6, 59.7],
  zoom: 6.3,
  strokeWidth: 0.5,
  attribution: '© OpenStreetMap',
})
writeFileSync('docs/map.png', png)

const streets = await mapImage(readFileSync('samples/lake-monger.geojson'), {
  archive: 'samples/perth.pmtiles',
  size: '800x440',
  scale: 2,
  center: [115.8225, -31.9298],
  zoom: 15,
  stroke: 'navy',
  fill: '00008018',
})
writeFileSync('docs/streets.png', streets.png)
