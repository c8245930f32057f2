// The room that one part of a symbol would take at a candidate's place, and what would be drawn there.
import type { Box } from '../../kernel/layers.ts'
import type { Pair } from '../style/values.ts'
import type { Candidate } from './anchors.ts'
import type { Area } from './collision.ts'
import type { Station } from './lines.ts'
import { blockOf, fixedOffsetOf, type Icon, radians, type Setting, turned } from './look.ts'
import { characterStamp, iconStamps, type Stamp } from './quads.ts'
import { EM } from './text.ts'

/** In the pixels of an em. A lower line of text still takes this much room. */
const LEAST_HEIGHT = 10
/** The circles along a label are at most this many radii apart, and start this many inside it. */
const [CIRCLE_STEP, CIRCLE_INSET] = [2.5, 0.25]

export interface Fit {
  areas: Area[]
  /** Worked out only for what has found room. */
  stamps(): Stamp[]
}

/** How far a variable anchor moves the text: as it collides, and as it is drawn. */
function shiftsOf({ look: { values } }: Candidate, setting?: Setting): [collided: Pair, drawn: Pair] {
  if (!setting?.shift)
    return [
      [0, 0],
      [0, 0],
    ]
  const scale = values.textLayoutSize / EM
  const [left, top, right, bottom] = blockOf(setting, scale, values['text-padding'])
  const { shares, offset } = setting.shift
  const [x, y] = [shares[0] * (right - left) + offset[0] * scale, shares[1] * (bottom - top) + offset[1] * scale]
  const share = values['text-size'] / values.textLayoutSize
  return [
    [x, y],
    [x * share, y * share],
  ]
}

function boxAt([left, top, right, bottom]: Box, x: number, y: number): Area[] {
  return [{ box: [left + x, top + y, right + x, bottom + y] }]
}

export function fitBlock(candidate: Candidate, setting: Setting): Fit {
  const { values } = candidate.look
  const [x, y] = [candidate.x + values['text-translate'][0], candidate.y + values['text-translate'][1]]
  const [collided, drawn] = shiftsOf(candidate, setting)
  const station = { x: x + drawn[0], y: y + drawn[1], angle: setting.turn }
  return {
    areas: boxAt(
      blockOf(setting, values.textLayoutSize / EM, values['text-padding']),
      x + collided[0],
      y + collided[1],
    ),
    stamps: () =>
      setting.shaping.characters.flatMap(
        (each) => characterStamp(each, station, setting.left + each.x, setting.top + each.y, values['text-size']) ?? [],
      ),
  }
}

/** `setting` is the text that it may be fitted to. */
export function fitIcon(candidate: Candidate, icon: Icon, setting?: Setting): Fit {
  const { look, along } = candidate
  const { values } = look
  const [x, y] = [candidate.x + values['icon-translate'][0], candidate.y + values['icon-translate'][1]]
  const [collided, drawn] = shiftsOf(candidate, icon.isFitted ? setting : undefined)
  const { image, box } = icon
  const [left, top, right, bottom] = (icon.isFitted && image.content) || [0, 0, image.width, image.height]
  const [size, texel] = [values.iconLayoutSize, values.iconLayoutSize / image.pixelRatio]
  const [above, after, below, before] = values['icon-padding'].values
  const padded: Box = [
    box[0] * size - left * texel - before,
    box[1] * size - top * texel - above,
    box[2] * size + (image.width - right) * texel + after,
    box[3] * size + (image.height - bottom) * texel + below,
  ]
  const turn = radians(values['icon-rotate'])
  return {
    areas: boxAt(turned(padded, turn), x + collided[0], y + collided[1]),
    stamps() {
      const heading = (look.follows('icon') && along?.line.at(along.distance)?.angle) || 0
      const flip = values['icon-keep-upright'] && Math.cos(heading) < 0 ? Math.PI : 0
      return iconStamps(icon, { x: x + drawn[0], y: y + drawn[1], angle: heading + flip + turn }, values['icon-size'])
    },
  }
}

/** Each glyph is centred on the line, and turned as the line is there. Nothing if the line is too short. */
export function fitAlongLine(candidate: Candidate, [level, upright]: Setting[]): Fit | undefined {
  const { look, sheet, along } = candidate
  if (!along) return undefined
  const { values } = look
  const size = values['text-size']
  const unitsPerEmPixel = size / EM / sheet.scale
  const [ahead, aside] = fixedOffsetOf(values).map((offset) => offset * unitsPerEmPixel)
  const [line, middle] = aside ? along.line.beside(aside, along.distance) : [along.line, along.distance]
  const [dx, dy] = values['text-translate']
  const stationAt = (offset: number): Station | undefined => {
    const station = line.at(middle + ahead + offset * unitsPerEmPixel)
    return (
      station && {
        x: station.x * sheet.scale + sheet.x + dx,
        y: station.y * sheet.scale + sheet.y + dy,
        angle: station.angle,
      }
    )
  }
  const centresOf = ({ shaping, left }: Setting): number[] =>
    shaping.characters.map(({ x, advance }) => left + x + advance / 2)

  const centres = centresOf(level)
  const [from, to] = [centres[0], centres[centres.length - 1]]
  const [first, last] = [stationAt(from), stationAt(to)]
  if (!first || !last) return undefined
  const [run, fall] =
    from === to ? [Math.cos(first.angle), Math.sin(first.angle)] : [last.x - first.x, last.y - first.y]
  const setting = upright && Math.abs(fall) > Math.abs(run) ? upright : level
  const way = values['text-keep-upright'] && (setting === upright ? fall : run) < 0 ? -1 : 1

  const radius =
    (Math.max(LEAST_HEIGHT, level.shaping.height) * values.textLayoutSize) / EM / 2 + values['text-padding']
  const emRadius = (radius * EM) / size
  const span = Math.abs(to - from) - 2 * CIRCLE_INSET * emRadius
  const steps = span > 0 ? Math.ceil(span / (CIRCLE_STEP * emRadius)) : 0
  const areas = Array.from({ length: steps + 1 }, (_, step): Area => {
    const { x, y } = stationAt((from + to) / 2 + (steps && span * (step / steps - 0.5))) ?? first
    return { box: [x - radius, y - radius, x + radius, y + radius], isRound: true }
  })
  const isTurned = values['text-rotation-alignment'] !== 'viewport-glyph'
  const stamps = (): Stamp[] => {
    const stations = centresOf(setting).map((centre) => stationAt(centre * way))
    if (stations.includes(undefined)) return []
    return setting.shaping.characters.flatMap((character, at) => {
      const station = stations[at] as Station
      station.angle = (isTurned ? station.angle + (way < 0 ? Math.PI : 0) : 0) + setting.turn
      return characterStamp(character, station, -character.advance / 2, setting.top + character.y, size) ?? []
    })
  }
  return { areas, stamps }
}
