import { METRES_PER_DEGREE, RADIANS } from '../../geometry/mercator.ts'
import type { Box } from '../../kernel/layers.ts'
import type { View } from '../view.ts'
import { insetIn } from './captions.ts'
import { INK, type Note } from './note.ts'
import type { Typeface } from './typeface.ts'

/** In pixels before `scale`. */
const [TEXT_SIZE, MARGIN, LONGEST_BAR, TICK_HEIGHT, HEIGHT] = [10, 4, 120, 5, 15]
/** All that a scale bar can say. */
export const SCALE_BAR_CHARACTERS = '0123456789. ckm'

/** A round distance at the centre's latitude. */
export function scaleBarNote(view: View, typeface: Typeface): Note {
  const image = { width: view.width / view.scale, height: view.height / view.scale }
  const metresPerPixel = (METRES_PER_DEGREE * Math.cos(view.latitude * RADIANS) * view.scale) / view.pixelsPerDegree
  const most = Math.min(LONGEST_BAR, image.width / 3) * metresPerPixel
  const power = 10 ** Math.floor(Math.log10(most))
  const metres = ([5, 2].find((digit) => digit * power <= most) ?? 1) * power
  const [unit, symbol] = metres >= 1000 ? [1000, 'km'] : metres >= 1 ? [1, 'm'] : [0.01, 'cm']
  const text = `${Number((metres / unit).toPrecision(1))} ${symbol}`

  const [right, bottom] = [MARGIN + metres / metresPerPixel, HEIGHT - MARGIN]
  const ticks = [MARGIN, right].map((x): Box => [x, bottom - TICK_HEIGHT, x + 1, bottom])
  return {
    width: Math.ceil(right + 1 + 2 * MARGIN + typeface.widthOf(text, TEXT_SIZE)),
    height: HEIGHT,
    inset: Math.min(6, insetIn(image)),
    corners: ['bottom left', 'bottom right', 'top right', 'top left'],
    plate: 'ffffffcc',
    patches: [[MARGIN, bottom - 1, right, bottom] as const, ...ticks].map((box) => ({ box, colour: INK })),
    runs: [{ text, left: right + 1 + MARGIN, baseline: bottom, size: TEXT_SIZE, colour: INK }],
  }
}
