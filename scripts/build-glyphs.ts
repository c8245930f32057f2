// Rebuilds the built-in glyphs from Noto Sans (SIL Open Font License 1.1), as MapLibre's font servers would make them.
import { readFileSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import opentype, { type Glyph, type PathCommand } from 'opentype.js'
import { PbfWriter } from 'pbf'

const FONTS = { regular: '400-normal', medium: '500-normal', italic: '400-italic' }
const SUBSETS = ['latin', 'latin-ext', 'vietnamese', 'greek', 'cyrillic', 'cyrillic-ext']
/** What places are named with in those scripts today, in both cases, and the punctuation of names and credits. */
const CHARACTERS =
  /[ -~\xa0-ſƁƆƉƊƎ-ƒƔƖ-ƙƝƠơƩƯ-ƴƷǂǍ-ǝǤ-ǫǮǯǴǵǸǹȘ-țȞȟɓɔɖɗəɛɣɨɩɲʃʊʋʒʔʹʻʼ΄-ώЀ-џҐ-ӹḌ-ḏḠḡḤ-ḫḲ-ḻṂ-ṉṚ-ṟṢṣṬ-ṯẀ-ẅẎẏẒ-ẖẞẠ-ỹ‐-—‘-„†•…′″‹›€№™−]|[\u0300-\u0309\u0323]/u
const [EM, BORDER, RANGE] = [24, 3, 256]
/** Distances of up to this many pixels are told apart, and a quarter of the values are inside. */
const [RADIUS, EDGE] = [8, 191]
/** A glyph's `top` is counted from this far above the baseline. */
const ASCENT = 25
const STEPS = 8

type Point = [x: number, y: number]
type Edge = [from: Point, to: Point]

/** In short pieces, with y upward. */
function edgesOf(commands: PathCommand[]): Edge[] {
  const edges: Edge[] = []
  let [start, pen]: Point[] = [
    [0, 0],
    [0, 0],
  ]
  for (const command of [...commands, { type: 'Z' } as const]) {
    if (command.type === 'C') throw new Error('Expected TrueType outlines, which have no cubic curves')
    const from = pen
    const to: Point = command.type === 'M' || command.type === 'Z' ? start : [command.x, -command.y]
    const control = command.type === 'Q' ? [command.x1, -command.y1] : from.map((value, axis) => (value + to[axis]) / 2)
    const steps = STEPS * Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / 2)
    const at = (t: number): Point =>
      from.map((value, axis) => (1 - t) ** 2 * value + 2 * t * (1 - t) * control[axis] + t ** 2 * to[axis]) as Point
    for (let step = 0; step < steps; step++) edges.push([at(step / steps), at((step + 1) / steps)])
    pen = to
    if (command.type === 'M') pen = start = [command.x, -command.y]
  }
  return edges
}

function isInside(edges: Edge[], x: number, y: number): boolean {
  let winding = 0
  for (const [a, b] of edges)
    if (a[1] <= y !== b[1] <= y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      winding += a[1] <= y ? 1 : -1
  return winding !== 0
}

function distanceTo([a, b]: Edge, x: number, y: number): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]]
  const t = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy || 1)))
  return Math.sqrt((a[0] + t * dx - x) ** 2 + (a[1] + t * dy - y) ** 2)
}

function writeGlyph([code, glyph]: [number, Glyph], pbf: PbfWriter): void {
  const edges = edgesOf(glyph.getPath(0, 0, EM).commands)
  // Contours overlap, and an edge with ink on both sides would show as a seam.
  const outline = edges.filter(([a, b]) =>
    [0.01, -0.01].some(
      (side) => !isInside(edges, (a[0] + b[0]) / 2 + side * (b[1] - a[1]), (a[1] + b[1]) / 2 - side * (b[0] - a[0])),
    ),
  )
  const [[left, right], [bottom, top]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((pick) => (edges.length ? Math.round(pick(...edges.map(([from]) => from[axis]))) : 0)),
  )
  const columns = right - left + 2 * BORDER
  const bitmap = Uint8ClampedArray.from({ length: columns * (top - bottom + 2 * BORDER) }, (_, at) => {
    const [x, y] = [left - BORDER + (at % columns) + 0.5, top + BORDER - Math.floor(at / columns) - 0.5]
    const distance = outline.reduce((least, edge) => Math.min(least, distanceTo(edge, x, y)), RADIUS)
    return EDGE + ((isInside(edges, x, y) ? distance : -distance) * 256) / RADIUS
  })
  pbf.writeVarintField(1, code)
  if (edges.length > 0) pbf.writeBytesField(2, new Uint8Array(bitmap))
  pbf.writeVarintField(3, right - left)
  pbf.writeVarintField(4, top - bottom)
  pbf.writeSVarintField(5, left)
  pbf.writeSVarintField(6, top - ASCENT)
  pbf.writeVarintField(7, Math.floor(((glyph.advanceWidth ?? 0) * EM) / 1000))
}

const NOTICE =
  '// Written by `npm run glyphs`, from Noto Sans. Copyright 2022 The Noto Project Authors, SIL Open Font License 1.1.'
const coverage = Object.entries(FONTS).map(([name, face]) => {
  const glyphs = new Map<number, Glyph>()
  for (const subset of SUBSETS) {
    const file = readFileSync(`node_modules/@fontsource/noto-sans/files/noto-sans-${subset}-${face}.woff`)
    const font = opentype.parse(new Uint8Array(file).buffer)
    for (const code of Object.keys(font.tables.cmap.glyphIndexMap).map(Number)) {
      const character = String.fromCodePoint(code)
      if (CHARACTERS.test(character) && !glyphs.has(code)) glyphs.set(code, font.charToGlyph(character))
    }
  }
  // The subsets leave out Unicode's own hyphens, which look the same.
  for (const code of [0x2010, 0x2011]) if (!glyphs.has(code)) glyphs.set(code, glyphs.get(0x2d) as Glyph)
  const sorted = [...glyphs].sort(([a], [b]) => a - b)
  const ranges = Array.from(
    Map.groupBy(sorted, ([code]) => code - (code % RANGE)),
    ([first, entries]) => {
      const pbf = new PbfWriter()
      pbf.writeMessage(
        1,
        () => {
          for (const entry of entries) pbf.writeMessage(3, writeGlyph, entry)
        },
        undefined,
      )
      return `  ${first}: '${gzipSync(pbf.finish(), { level: 9 }).toString('base64')}',\n`
    },
  )
  const source = `${NOTICE}\n/** By its first code point, each range of glyphs, gzipped, in base64. */\nexport const RANGES: Record<number, string> = {\n${ranges.join('')}}\n`
  writeFileSync(`src/image/resources/built-in/${name}.generated.ts`, source)
  return sorted.map(([code]) => code)
})

const common = new Set(coverage[0].filter((code) => coverage.every((codes) => codes.includes(code))))
const escaped = (code: number): string => `\\u${code.toString(16).padStart(4, '0')}`
const runs = [...common].map((code) => {
  const [follows, goesOn] = [common.has(code - 1), common.has(code + 1)]
  return follows && goesOn ? '' : (follows ? '-' : '') + escaped(code)
})
writeFileSync(
  'src/image/resources/built-in/coverage.generated.ts',
  `${NOTICE}\n/** Finds a character that the fonts lack, and that would be seen. */\nexport const UNCOVERED: RegExp = /[^${runs.join('')}\\s\\p{Cf}]/u\n`,
)
