// Rebuilds src/image/overlays/maki.generated.ts: the outlines of Maki's icons (CC0), as polygons.
import { readFileSync, writeFileSync } from 'node:fs'
import simplify from 'simplify-js'
import svgpath from 'svgpath'
import { encodePolyline } from '../src/formats/polyline-codec.ts'
import { MAKI_ICONS } from '../src/map/maki.ts'

/** An icon is 15 units wide. At scale 4, this is about a tenth of a pixel. */
const TOLERANCE = 0.025
const DIGITS = 2
const CURVE_STEPS = 16

type Point = { x: number; y: number }

/** By de Casteljau's construction, from the curve's ends and control points. */
function pointOn(curve: Point[], t: number): Point {
  if (curve.length === 1) return curve[0]
  const between = curve.slice(1).map((to, at) => ({
    x: curve[at].x + (to.x - curve[at].x) * t,
    y: curve[at].y + (to.y - curve[at].y) * t,
  }))
  return pointOn(between, t)
}

function ringsOf(path: string): Point[][] {
  const rings: Point[][] = []
  let isClosed = true
  svgpath(path)
    .abs()
    .unarc()
    .unshort()
    .iterate(([command, ...numbers], _index, x, y) => {
      if (command === 'M') rings.push([])
      else if (isClosed) rings.push([{ x, y }])
      isClosed = command === 'Z'
      const pairs = command === 'H' ? [numbers[0], y] : command === 'V' ? [x, numbers[0]] : numbers
      const points = Array.from({ length: pairs.length / 2 }, (_, at) => ({ x: pairs[at * 2], y: pairs[at * 2 + 1] }))
      const steps = points.length > 1 ? CURVE_STEPS : points.length
      for (let step = 1; step <= steps; step++)
        rings[rings.length - 1].push(pointOn([{ x, y }, ...(points as Point[])], step / steps))
    })
  return rings.map((ring) => simplify([...ring, ring[0]], TOLERANCE, true)).filter((ring) => ring.length > 3)
}

const icons = MAKI_ICONS.map((name) => {
  const svg = readFileSync(`node_modules/@mapbox/maki/icons/${name}.svg`, 'utf8')
  const path = (/ d="([^"]*)"/.exec(svg) as string[])[1].replace(/&#x\w+;/g, ' ')
  return ringsOf(path)
    .map((ring) => encodePolyline(Float64Array.from(ring.flatMap(({ x, y }) => [x, y])), DIGITS))
    .join(' ')
})
writeFileSync(
  'src/image/overlays/maki.generated.ts',
  `// Written by \`npm run maki\`, from Maki 8.2 (CC0).
export const DIGITS = ${DIGITS}
/** For each of \`MAKI_ICONS\`, between commas: its rings as polylines, in a square 15 units wide. */
export const OUTLINES: string = ${JSON.stringify(icons.join(','))}
`,
)
