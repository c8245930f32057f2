// Draws the README's map, as its curl line does.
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
