// Rebuilds src/image/font.generated.ts: the outlines of Noto Sans Medium (SIL Open Font License 1.1), as polygons.
// Its licence is src/image/font-licence.txt.
import { readFileSync, writeFileSync } from 'node:fs'
import opentype, { type PathCommand } from 'opentype.js'
import simplify from 'simplify-js'
import { encodePolyline } from '../src/formats/polyline-codec.ts'

const SUBSETS = ['latin', 'latin-ext', 'vietnamese', 'greek', 'cyrillic', 'cyrillic-ext']
/** The living languages of those scripts, and the punctuation of a credit. */
const CHARACTERS = /[ -~¡-¬®-ſƏəƠơƯưȘ-țʻʼΆ-ώЀ-џҐ-ғҚқҢңҮ-ҳҺһӘәӨөẠ-ỹ–—‘’‚“”„•…€№™−]/u
/** In ems. At the largest size drawn, it is about a tenth of a pixel. */
const TOLERANCE = 0.002
const DIGITS = 3
const CURVE_STEPS = 16

type Point = { x: number; y: number }

function ringsOf(commands: PathCommand[]): Point[][] {
  const rings: Point[][] = []
  for (const command of commands) {
    if (command.type === 'C') throw new Error('Expected TrueType outlines, which have no cubic curves')
    if (command.type === 'M') rings.push([])
    const ring = rings[rings.length - 1]
    if (command.type === 'M' || command.type === 'L') ring.push(command)
    if (command.type !== 'Q') continue
    const from = ring[ring.length - 1]
    for (let step = 1; step <= CURVE_STEPS; step++) {
      const t = step / CURVE_STEPS
      const at = (start: number, control: number, end: number): number =>
        (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t ** 2 * end
      ring.push({ x: at(from.x, command.x1, command.x), y: at(from.y, command.y1, command.y) })
    }
  }
  return rings.map((ring) => simplify([...ring, ring[0]], TOLERANCE, true))
}

const glyphs = new Map<string, string>()
for (const subset of SUBSETS) {
  const file = readFileSync(`node_modules/@fontsource/noto-sans/files/noto-sans-${subset}-500-normal.woff`)
  const font = opentype.parse(new Uint8Array(file).buffer)
  for (const code of Object.keys(font.tables.cmap.glyphIndexMap)) {
    const character = String.fromCodePoint(Number(code))
    if (!CHARACTERS.test(character) || glyphs.has(character)) continue
    const glyph = font.charToGlyph(character)
    const outlines = ringsOf(glyph.getPath(0, 0, 1).commands).map((ring) =>
      encodePolyline(Float64Array.from(ring.flatMap(({ x, y }) => [x, y])), DIGITS),
    )
    glyphs.set(character, [(glyph.advanceWidth ?? 0) / font.unitsPerEm, ...outlines].join(' '))
  }
}

const characters = [...glyphs.keys()].sort()
writeFileSync(
  'src/image/font.generated.ts',
  `// Written by \`npm run font\`, from Noto Sans Medium. Copyright 2022 The Noto Project Authors, SIL Open Font License 1.1.
export const DIGITS = ${DIGITS}
export const CHARACTERS: string = ${JSON.stringify(characters.join(''))}
/** For each character, between commas: its width, and then its rings as polylines. In ems, down from the baseline. */
export const GLYPHS: string = ${JSON.stringify(characters.map((character) => glyphs.get(character)).join(','))}
`,
)
