import { LINE, POINT, type Warn } from '../../geometry/model.ts'
import type { Box } from '../../kernel/layers.ts'
import { insetIn, type Size } from './captions.ts'
import type { Key } from './fill-by.ts'
import { INK, type Note, PLATE } from './note.ts'
import { CAPITAL_HEIGHT, type Typeface } from './typeface.ts'

/** Of the lettering, in pixels before `scale`. The first is used that leaves the legend no more than `SHARE` of the image. */
const SIZES = [11, 10, 9, 8]
const [SHARE, MOST_SHARE] = [1 / 8, 1 / 4]
/** In ems. */
const [MARGIN, ROW_HEIGHT, SWATCH_WIDTH, GAP] = [0.7, 1.45, 1.45, 0.55]

export interface Legend {
  heading: string
  keys: Key[]
  /** What the swatches look like: dots, lines or areas. */
  kind: number
}

export function linesOf({ heading, keys }: Legend): string[] {
  return [heading, ...keys.map(({ name }) => name)]
}

/** One that `isAskedFor` is drawn wherever it fits. Otherwise it must leave most of the map. */
export function legendNote(
  legend: Legend,
  isAskedFor: boolean,
  typeface: Typeface,
  image: Size,
  warn: Warn,
): Note | undefined {
  const notes = SIZES.map((size) => noteOf(legend, size, typeface, insetIn(image)))
  const within = (share: number): Note | undefined =>
    notes.find(
      ({ width, height, inset }) =>
        width + inset <= image.width &&
        height + inset <= image.height &&
        width * height <= share * image.width * image.height,
    )
  const smallest = notes[notes.length - 1]
  const isTolerable = isAskedFor || smallest.width * smallest.height <= MOST_SHARE * image.width * image.height
  const note = within(SHARE) ?? (within(1) && isTolerable ? smallest : undefined)
  if (!note) warn('Left out the legend: the picture is too small for it.')
  return note
}

function noteOf(legend: Legend, size: number, typeface: Typeface, inset: number): Note {
  const [margin, step, swatch, gap] = [MARGIN, ROW_HEIGHT, SWATCH_WIDTH, GAP].map((ems) => Math.round(ems * size))
  const topOf = (row: number): number => margin - 3 + row * step + (row > 0 ? 2 : 0)
  const runs = linesOf(legend).map((text, row) => ({
    ...{ text, size, colour: INK },
    left: margin + (row > 0 ? swatch + gap : 0),
    baseline: topOf(row) + Math.round((step + CAPITAL_HEIGHT * size) / 2),
  }))
  const [across, down] = legend.kind === POINT ? [size - 1, size - 1] : [swatch, legend.kind === LINE ? 3 : step - 2]
  const patches = legend.keys.map(({ colour }, at) => {
    const [left, top] = [margin + (swatch - across) / 2, topOf(at + 1) + (step - down) / 2]
    return { colour, box: [left, top, left + across, top + down] as Box, isRound: legend.kind === POINT }
  })
  return {
    width: Math.ceil(Math.max(...runs.map(({ text, left }) => left + typeface.widthOf(text, size)))) + margin,
    height: topOf(runs.length) + margin - 1,
    corners: ['bottom right', 'bottom left', 'top right', 'top left'],
    ...{ inset, plate: PLATE, patches, runs },
  }
}
