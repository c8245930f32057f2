// Draws the README's picture: one budget, spent on the sample by every-nth sampling and by Zetland.
import { readFileSync, writeFileSync } from 'node:fs'
import { previewMap } from '../src/index.ts'

const [WIDTH, HEIGHT, CAPTION, GAP] = [360, 540, 56, 12]
const MAX_LENGTH = 4096

const sample = readFileSync('samples/shetland.geojson')
const methods = { nth: 'Every nth point', best: 'Zetland' } as const
const panels = (['nth', 'best'] as const).map((method, index) => {
  const look = { size: `${WIDTH}x${HEIGHT}`, stroke: '0b6e99', fill: '20a4c955', strokeWidth: 1 }
  const { svg, length, error } = previewMap(sample, { ...look, method, maxLength: MAX_LENGTH })
  const figures = `${length.toLocaleString('en')} characters · error ${error.meanPixels.toFixed(2)} px mean, ${error.maxPixels.toFixed(0)} px largest`
  return `<g transform="translate(${index * (WIDTH + GAP)})">
<rect width="${WIDTH}" height="${CAPTION}" fill="${method === 'best' ? '#0b4f6c' : '#52636f'}"/>
<text x="14" y="24" font-size="17" font-weight="bold" fill="#fff">${methods[method]}</text>
<text x="14" y="44" font-size="13" fill="#fff">${figures}</text>
<g transform="translate(0 ${CAPTION})">${svg}</g>
<text x="${WIDTH - 8}" y="${CAPTION + HEIGHT - 8}" font-size="10" text-anchor="end" fill="#52636f">© OpenStreetMap contributors</text></g>`
})
const size = `width="${WIDTH * 2 + GAP}" height="${HEIGHT + CAPTION}"`
writeFileSync(
  'docs/comparison.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif">\n${panels.join('\n')}\n</svg>\n`,
)
