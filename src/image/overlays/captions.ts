// The notes that are only text: the credit and the title.
import { ZetlandError } from '../../errors.ts'
import type { Warn } from '../../geometry/model.ts'
import { INK, type Note, PLATE } from './note.ts'
import { CAPITAL_HEIGHT, type Typeface, wrap } from './typeface.ts'

/** `sizes` are of the lettering. The first is used that leaves the note no more than `share` of the image's height. */
const CREDIT = { sizes: [10, 9, 8, 7], share: 0.25, lineHeight: 1.4, across: 0.4, down: 0 }
const TITLE = { sizes: [18, 16, 14, 12, 11, 10, 9], share: 0.16, lineHeight: 1.3, across: 0.55, down: 0.25 }
/** Of the image. A note that takes more is reported. */
const MOST_COVERED = 1 / 3

export interface Size {
  width: number
  height: number
}

/** A thumbnail has no pixels to spare round its notes. */
export function insetIn({ width, height }: Size): number {
  return Math.min(width, height) < 200 ? 3 : 8
}

/** If it cannot fit, the caller's own is refused. A base map's `isOptional`, and is then given in a warning. */
export function creditNote(
  text: string,
  isOptional: boolean,
  typeface: Typeface,
  image: Size,
  warn: Warn,
): Note | undefined {
  const block = blockOf(text, CREDIT, typeface, image, image.width)
  if (block.height > image.height || block.width > image.width) {
    if (isOptional) {
      warn(`There is no room for the credit, so show it beside the picture: ${text}`)
      return undefined
    }
    const size = `"${Math.round(image.width)}x${Math.round(image.height)}"`
    throw new ZetlandError('bad-option', `size is ${size}; expected room for the attribution.`)
  }
  reportCover('attribution', block, image, warn)
  // Flush with the right, where it usually is.
  const runs = block.runs.map((run) => ({
    ...run,
    left: block.width - run.left - typeface.widthOf(run.text, run.size),
  }))
  const corners: Note['corners'] = ['bottom right', 'bottom left', 'top right', 'top left']
  return { ...block, runs, corners, inset: 0, staysPut: true, plate: 'ffffffcc', patches: [] }
}

export function titleNote(text: string, typeface: Typeface, image: Size, warn: Warn): Note | undefined {
  const inset = insetIn(image)
  const sizes = TITLE.sizes.filter((size, at) => size <= image.width / 18 || at === TITLE.sizes.length - 1)
  const block = blockOf(text, { ...TITLE, sizes }, typeface, image, image.width - 2 * inset)
  if (block.height + inset > image.height || block.width + inset > image.width) {
    warn('Left out the title: there is no room for it.')
    return undefined
  }
  reportCover('title', block, image, warn)
  return { ...block, corners: ['top left'], inset, plate: PLATE, patches: [] }
}

function reportCover(name: string, note: Size, image: Size, warn: Warn): void {
  const share = (note.width * note.height) / (image.width * image.height)
  if (share > MOST_COVERED)
    warn(`The ${name} covers ${Math.round(share * 100)}% of the picture. Ask for a larger size.`)
}

function blockOf(
  text: string,
  { sizes, share, lineHeight, across, down }: typeof CREDIT,
  typeface: Typeface,
  image: Size,
  maxWidth: number,
): Size & Pick<Note, 'runs'> {
  for (let at = 0; ; at++) {
    const size = sizes[at]
    const [step, left, top] = [lineHeight, across, down].map((ems) => Math.round(ems * size))
    const lines = wrap(typeface, text, size, maxWidth - 2 * left)
    const height = lines.length * step + 2 * top
    if (height > image.height * share && at < sizes.length - 1) continue
    const baseline = top + Math.floor((step + CAPITAL_HEIGHT * size) / 2)
    return {
      width: Math.ceil(Math.max(...lines.map((line) => typeface.widthOf(line, size)))) + 2 * left,
      height,
      runs: lines.map((line, row) => ({ text: line, left, baseline: baseline + row * step, size, colour: INK })),
    }
  }
}
