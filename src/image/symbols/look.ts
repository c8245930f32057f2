// What a feature's symbol says and shows, and then its shape. Features that are alike share one.
import type { Box } from '../../kernel/layers.ts'
import type { SpriteImage } from '../resources/style-resources.ts'
import type { Anchor, Pair, Part, SymbolValues } from '../style/values.ts'
import { canStandUpright, type Lettering, type Shaping, type ShapingOptions, shape } from './shaping.ts'
import { EM, type Section, type Text, textOf, wholeWordsOf } from './text.ts'

/** The room that a line of text has above its capitals. An offset is measured to the letters, and not to that. */
const HEADROOM = 7
const JUSTIFICATIONS = { left: 0, center: 0.5, right: 1 }

/** One way to set the text. Lengths are in pixels of a 24-pixel em. */
export interface Setting {
  shaping: Shaping
  /** The block, from the symbol's anchor, before it is turned. */
  left: number
  top: number
  /** In radians. */
  turn: number
  /** For a variable anchor: how far the block then moves, as shares of its padded size and as a length. */
  shift?: { shares: Pair; offset: Pair }
}

export interface Icon {
  image: SpriteImage
  /** From the symbol's anchor, before `icon-size`. If it is fitted to text, this is where its content goes. */
  box: Box
  isFitted: boolean
}

export class Look {
  readonly values: SymbolValues
  readonly text?: Text
  readonly iconName?: string
  #settings: Setting[] = []
  /** What those were set in. */
  #lettering?: Lettering

  constructor(values: SymbolValues, canWrite?: (text: string) => boolean) {
    this.values = values
    const text = textOf(values)
    this.text = text && (canWrite?.(text.string) ?? true) ? text : undefined
    this.iconName = values['icon-image']?.name || undefined
  }

  /** Whether the part bends or turns with a line. */
  follows(part: Part): boolean {
    return this.values['symbol-placement'] !== 'point' && this.values[`${part}-rotation-alignment`] !== 'viewport'
  }

  /** The ways to set its text, best first. Along a line, the second is for where that runs down the page. */
  settings(lettering: Lettering): Setting[] {
    if (this.#lettering === lettering) return this.#settings
    this.#lettering = lettering
    const hasGlyph = (code: number, { fontStack }: Section): boolean => !!lettering.fonts.get(fontStack)?.has(code)
    const text = this.text && lettering.isPartial ? wholeWordsOf(this.text, hasGlyph) : this.text
    this.#settings = text?.codes.length ? settingsOf(text, this.values, this.follows('text'), lettering) : []
    return this.#settings
  }

  icon({ images }: Lettering, setting?: Setting): Icon | undefined {
    const image = this.iconName === undefined ? undefined : images.get(this.iconName)
    if (!image) return undefined
    const { values } = this
    const [width, height] = [image.width / image.pixelRatio, image.height / image.pixelRatio]
    const [dx, dy] = values['icon-offset']
    const fit = values['icon-text-fit']
    if (fit === 'none' || !setting) {
      const [across, down] = alignmentOf(values['icon-anchor'])
      const [left, top] = [dx - width * across, dy - height * down]
      return { image, box: [left, top, left + width, top + height], isFitted: false }
    }
    const size = values.iconLayoutSize || 1
    const text = blockOf(
      { ...setting, turn: setting.turn - radians(values['text-rotate']) },
      values.textLayoutSize / EM / size,
      0,
    )
    const [above, after, below, before] = values['icon-text-fit-padding'].map((padding) => padding / size)
    const centred = (from: number, to: number, length: number): Pair => [
      (from + to - length) / 2,
      (from + to + length) / 2,
    ]
    const [left, right] = fit === 'height' ? centred(text[0], text[2], width) : [text[0] - before, text[2] + after]
    const [top, bottom] = fit === 'width' ? centred(text[1], text[3], height) : [text[1] - above, text[3] + below]
    return { image, box: inProportion(image, [left + dx, top + dy, right + dx, bottom + dy]), isFitted: true }
  }
}

export function radians(degrees: number): number {
  return (degrees * Math.PI) / 180
}

/** The upright box round a setting, at this scale and with this padding. */
export function blockOf({ shaping, left, top, turn }: Setting, scale: number, padding: number): Box {
  const [x, y] = [left * scale, top * scale]
  return turned(
    [x - padding, y - padding, x + shaping.width * scale + padding, y + shaping.height * scale + padding],
    turn,
  )
}

/** The upright box round one that is turned about the origin. */
export function turned(box: Box, angle: number): Box {
  if (!angle) return box
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  const [x, y, across, down] = [box[0] + box[2], box[1] + box[3], box[2] - box[0], box[3] - box[1]].map(
    (sum) => sum / 2,
  )
  const [middleX, middleY] = [x * cos - y * sin, x * sin + y * cos]
  const [reachX, reachY] = [
    Math.abs(across * cos) + Math.abs(down * sin),
    Math.abs(across * sin) + Math.abs(down * cos),
  ]
  return [middleX - reachX, middleY - reachY, middleX + reachX, middleY + reachY]
}

/** How much of a block lies left of its anchor, and how much above. */
function alignmentOf(anchor: Anchor): Pair {
  return [
    anchor.endsWith('left') ? 0 : anchor.endsWith('right') ? 1 : 0.5,
    anchor.startsWith('top') ? 0 : anchor.startsWith('bottom') ? 1 : 0.5,
  ]
}

function settingsOf(text: Text, values: SymbolValues, followsLine: boolean, lettering: Lettering): Setting[] {
  const isPoint = values['symbol-placement'] === 'point'
  const shapings = new Map<string | number, Shaping | undefined>()
  const shapingOf = (justify: number, vertical?: ShapingOptions['vertical']): Shaping | undefined => {
    const key =
      vertical ?? (shapings.values().next().value?.lineCount === 1 ? (shapings.keys().next().value as number) : justify)
    if (!shapings.has(key)) {
      const maxWidth = isPoint ? values['text-max-width'] * EM : Infinity
      const [lineHeight, spacing] = [values['text-line-height'] * EM, values['text-letter-spacing'] * EM]
      shapings.set(
        key,
        shape(text, lettering, {
          maxWidth,
          lineHeight,
          spacing,
          justify,
          imageScale: EM / values.textWholeZoomSize,
          vertical,
        }),
      )
    }
    return shapings.get(key)
  }

  const variable = followsLine ? undefined : variableAnchorsOf(values)
  const anchors = variable ?? [[values['text-anchor'], fixedOffsetOf(values)]]
  const modes =
    (isPoint && values['text-writing-mode']) ||
    (followsLine && values['text-keep-upright'] ? ['horizontal', 'vertical'] : [])
  const verticals =
    modes.includes('vertical') && canStandUpright(text) ? modes.map((mode) => mode === 'vertical') : [false]
  const settings: Setting[] = []
  for (const isVertical of verticals) {
    for (const [anchor, offset] of anchors) {
      const [across, down] = alignmentOf(anchor)
      const given = followsLine ? 'center' : values['text-justify']
      const isColumn = isVertical && isPoint
      const justify = isColumn ? 0 : given === 'auto' ? across : JUSTIFICATIONS[given]
      const shaping = shapingOf(justify, isVertical ? (isPoint ? 'column' : 'line') : undefined)
      if (!shaping) return []
      const turn = radians(values['text-rotate'] + (isColumn ? 90 : 0))
      const { width, height } = shaping
      // Along a line, the offset moves the line itself.
      const [dx, dy] = followsLine ? [0, 0] : offset
      if (!variable) settings.push({ shaping, turn, left: dx - width * across, top: dy - height * down })
      else
        settings.push({
          shaping,
          turn,
          left: -width / 2,
          top: -height / 2,
          shift: { shares: [0.5 - across, 0.5 - down], offset },
        })
    }
  }
  return settings
}

export function fixedOffsetOf(values: SymbolValues): Pair {
  const [radius, [x, y]] = [values['text-radial-offset'], values['text-offset']]
  return radius ? awayFrom(values['text-anchor'], radius) : [x * EM, y * EM]
}

function variableAnchorsOf(values: SymbolValues): [Anchor, Pair][] | undefined {
  const listed = values['text-variable-anchor-offset']?.values
  if (!listed) {
    const offset = values['text-radial-offset'] ?? values['text-offset']
    return values['text-variable-anchor']?.map((anchor) => [anchor, awayFrom(anchor, offset)])
  }
  return Array.from({ length: listed.length / 2 }, (_, at) => {
    const [anchor, [x, y]] = listed.slice(at * 2) as [Anchor, Pair]
    return [anchor, [x * EM, y * EM - (1 - 2 * alignmentOf(anchor)[1]) * HEADROOM]]
  })
}

/** Moves text further from its anchor by a radius, or by a length each way. Those are in ems. */
function awayFrom(anchor: Anchor, offset: number | Pair): Pair {
  const [across, down] = alignmentOf(anchor).map((share) => 1 - 2 * share)
  const step = typeof offset === 'number' ? Math.max(0, offset) / (Math.hypot(across, down) || 1) : 0
  const [x, y] = typeof offset === 'number' ? [step, step] : offset.map(Math.abs)
  return [across * x * EM, down * (y * EM - HEADROOM)]
}

/** A sprite may ask that its content keep its proportions, and so grow one way more than the text needs. */
function inProportion({ content, textFitWidth: across, textFitHeight: down }: SpriteImage, box: Box): Box {
  if (!content) return box
  const aspect = (content[2] - content[0]) / (content[3] - content[1])
  const [width, height] = [box[2] - box[0], box[3] - box[1]]
  const widens =
    down === 'proportional' && (across === 'proportional' || (across === 'stretchOnly' && width < height * aspect))
  const heightens = across === 'proportional' && down === 'stretchOnly' && width > height * aspect
  const [x, y] = [widens ? Math.ceil(height * aspect) / width : 1, heightens ? Math.ceil(width / aspect) / height : 1]
  return [box[0] * x, box[1] * y, box[2] * x, box[3] * y]
}
