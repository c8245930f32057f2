// What is written along the bottom of a map: its attribution, and its scale.
import { METRES_PER_DEGREE, RADIANS } from '../../geometry/mercator.ts'
import { type Canvas, PIXELS, rgbaOf } from '../../kernel/canvas.ts'
import { rectangle } from '../outlines.ts'
import { traceText, widthOf, wrap } from '../text.ts'
import type { View } from '../view.ts'

const INK = { fill: rgbaOf('33383dff') }
const PLATE = { fill: rgbaOf('ffffffcc') }
/** These are pixels before `scale`. */
const [TEXT_SIZE, LINE_HEIGHT, DESCENT, TEXT_MARGIN] = [10, 14, 4, 4]
const [BAR_INSET, LONGEST_BAR, TICK_HEIGHT] = [10, 120, 5]

/** In lines that fit an image this wide, before `scale`. */
function linesOf(attribution: string, width: number): string[] {
  return wrap(attribution, TEXT_SIZE, width - 2 * TEXT_MARGIN)
}

export function attributionFits(attribution: string, width: number, height: number): boolean {
  return width > TEXT_SIZE + 2 * TEXT_MARGIN && linesOf(attribution, width).length * LINE_HEIGHT <= height
}

/** In the bottom right corner. Gives the box that it takes. */
export function drawAttribution(canvas: Canvas, { scale }: View, attribution: string): { left: number; top: number } {
  const { width, height } = canvas
  const lines = linesOf(attribution, width / scale)
  const size = TEXT_SIZE * scale
  const startOf = (line: string): number => Math.floor(width - TEXT_MARGIN * scale - widthOf(line, size))
  const left = Math.min(...lines.map(startOf)) - TEXT_MARGIN * scale
  const top = height - lines.length * LINE_HEIGHT * scale
  canvas.draw((pen) => {
    pen.shape(PLATE, PIXELS, rectangle(left, top, width, height))
    for (const [at, line] of lines.entries())
      traceText(pen, line, startOf(line), top + ((at + 1) * LINE_HEIGHT - DESCENT) * scale, size, INK)
  })
  return { left, top }
}

/** A round distance at the centre's latitude, in the bottom left corner, or above the attribution if that is there. */
export function drawScaleBar(canvas: Canvas, view: View, attribution?: { left: number; top: number }): void {
  const { scale, width, height } = view
  const metresPerPixel = (METRES_PER_DEGREE * Math.cos(view.latitude * RADIANS)) / view.pixelsPerDegree
  const most = Math.min(LONGEST_BAR * scale, width / 3) * metresPerPixel
  const power = 10 ** Math.floor(Math.log10(most))
  const metres = ([5, 2].find((digit) => digit * power <= most) ?? 1) * power
  const [unit, symbol] = metres >= 1000 ? [1000, 'km'] : metres >= 1 ? [1, 'm'] : [0.01, 'cm']
  const label = `${Number((metres / unit).toPrecision(1))} ${symbol}`

  const [left, margin] = [BAR_INSET * scale, TEXT_MARGIN * scale]
  const right = left + Math.round(metres / metresPerPixel)
  const plateRight = Math.ceil(right + 2 * margin + widthOf(label, TEXT_SIZE * scale)) + scale
  const bottom = (attribution && attribution.left < plateRight ? attribution.top : height) - BAR_INSET * scale
  const top = bottom - TICK_HEIGHT * scale
  canvas.draw((pen) => {
    pen.shape(PLATE, PIXELS, rectangle(left - margin, top - margin - 2 * scale, plateRight, bottom + margin))
    pen.shape(INK, PIXELS, rectangle(left, bottom - scale, right, bottom))
    for (const x of [left, right]) pen.shape(INK, PIXELS, rectangle(x, top, x + scale, bottom))
    traceText(pen, label, right + scale + margin, bottom, TEXT_SIZE * scale, INK)
  })
}
