// Rebuilds the built-in styles' sprites from Protomaps' light and dark ones, whose licences are in
// scripts/licences/protomaps-sprites.txt. Usage: node scripts/build-sprites.ts PREFIX, where PREFIX and then
// light.json, dark@2x.png and so on are the files of `sprites/v4` in github.com/protomaps/basemaps-assets.
import { readFileSync, writeFileSync } from 'node:fs'
import { encode } from 'fast-png'
import { decodeImage } from '../src/image/codecs/decode.ts'

interface Icon {
  width: number
  height: number
  pixels: number[][]
}
type Icons = Record<string, Icon>

/** The plain styles have no points of interest. */
const PLAIN = /^(arrow|capital|townspot)$|char$/

async function iconsOf(path: string): Promise<Icons> {
  const sheet = await decodeImage(readFileSync(`${path}.png`))
  const index: Record<string, Icon & { x: number; y: number }> = JSON.parse(readFileSync(`${path}.json`, 'utf8'))
  return Object.fromEntries(
    Object.entries(index).map(([name, { x, y, width, height }]) => {
      const pixels = Array.from({ length: width * height }, (_, at) => {
        const from = ((y + Math.floor(at / width)) * sheet.width + x + (at % width)) * 4
        return [...sheet.rgba.subarray(from, from + 4)]
      })
      return [name, { width, height, pixels }]
    }),
  )
}

function recoloured(icons: Icons, names: RegExp, colour: (value: number, lightness: number) => number): Icons {
  const recolour = ([r, g, b, alpha]: number[]): number[] =>
    alpha ? [...[r, g, b].map((value) => colour(value, 0.3 * r + 0.59 * g + 0.11 * b)), alpha] : [0, 0, 0, 0]
  const kept = Object.entries(icons).filter(([name]) => names.test(name))
  return Object.fromEntries(kept.map(([name, icon]) => [name, { ...icon, pixels: icon.pixels.map(recolour) }]))
}

/** One above another. */
function spriteOf(icons: Icons, pixelRatio: number): { index: object; sheet: string } {
  const all = Object.values(icons)
  const size = {
    width: Math.max(...all.map(({ width }) => width)),
    height: all.reduce((sum, { height }) => sum + height, 0),
  }
  const data = new Uint8ClampedArray(size.width * size.height * 4)
  const index: Record<string, object> = {}
  let y = 0
  for (const [name, { width, height, pixels }] of Object.entries(icons)) {
    for (const [at, pixel] of pixels.entries())
      data.set(pixel, ((y + Math.floor(at / width)) * size.width + (at % width)) * 4)
    index[name] = { x: 0, y, width, height, pixelRatio }
    y += height
  }
  return { index, sheet: Buffer.from(encode({ ...size, data }, { zlib: { level: 9 } })).toString('base64') }
}

const sprites: Record<string, object> = {}
for (const ratio of [1, 2]) {
  const [light, given] = await Promise.all(
    ['light', 'dark'].map((name) => iconsOf(`${process.argv[2]}${name}${ratio > 1 ? '@2x' : ''}`)),
  )
  // An icon that only the light sprite has is given the opposite lightness.
  const dark = {
    ...recoloured(light, /./, (value, lightness) => (value - lightness) * 0.7 + 30 + (255 - lightness) * 0.7),
    ...given,
  }
  const [grey, black] = [light, dark].map((icons) => recoloured(icons, PLAIN, (_, lightness) => lightness))
  for (const [name, icons] of Object.entries({ light, dark, grey, black }))
    sprites[`${name}@${ratio}`] = spriteOf(icons, ratio)
}
writeFileSync(
  'src/image/resources/built-in/sprites.generated.ts',
  `// Written by scripts/build-sprites.ts, from Protomaps' sprites. See scripts/licences/protomaps-sprites.txt.
/** By name and pixel ratio. A sheet is a PNG, in base64. */
export const SPRITES: Record<string, { index: Record<string, unknown>; sheet: string }> = ${JSON.stringify(sprites)}
`,
)
