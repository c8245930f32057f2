// Decides which of a layer's symbols show. Each in turn takes the first place that is free.
import type { Overlap, Part, SymbolValues } from '../style/values.ts'
import { bySortKey, type Candidate, candidatesOf, type Sheet } from './anchors.ts'
import type { Room } from './collision.ts'
import { type Fit, fitAlongLine, fitBlock, fitIcon } from './fitting.ts'
import type { Look, Setting } from './look.ts'
import { isInside, type Stamp } from './quads.ts'
import type { Lettering } from './shaping.ts'

export interface PlacedSymbol {
  look: Look
  y: number
  icon: Stamp[]
  text: Stamp[]
}

export interface Placing {
  room: Room
  lettering: Lettering
  /** Whether the picture's edge may cut through a symbol. */
  mayBeCut: boolean
}

/** A part that has found room. */
interface Found extends Pick<Fit, 'areas'> {
  stamps: Stamp[]
  setting?: Setting
}

/** Gives those that show, in the order that they are drawn. */
export function placeLayer(sheets: Sheet[], placing: Placing): PlacedSymbol[] {
  const candidates = sheets.flatMap((sheet) => candidatesOf(sheet, placing.lettering))
  if (candidates.length === 0) return []
  const { values } = candidates[0].look
  const order = values['symbol-z-order']
  const isKeyed = order !== 'viewport-y' && candidates.some(({ look }) => look.values['symbol-sort-key'] !== undefined)
  if (isKeyed) candidates.sort(bySortKey)
  if (order === 'viewport-y') candidates.sort((a, b) => b.y - a.y)
  const placed = candidates.flatMap((candidate) => place(candidate, placing) ?? [])
  const mayOverlap = (['icon', 'text'] as const).some(
    (part) => overlapOf(values, part) !== 'never' || values[`${part}-ignore-placement`],
  )
  // Nearer the bottom is nearer the reader.
  return mayOverlap && !isKeyed && order !== 'source'
    ? placed.sort((a, b) => Math.round(a.y * 16) - Math.round(b.y * 16))
    : placed
}

function overlapOf(values: SymbolValues, part: Part): Overlap {
  return values[`${part}-overlap`] ?? (values[`${part}-allow-overlap`] ? 'always' : 'never')
}

function place(candidate: Candidate, placing: Placing): PlacedSymbol | undefined {
  const { look } = candidate
  const { values } = look
  const settings = look.settings(placing.lettering)
  const hasIcon = look.iconName !== undefined && placing.lettering.images.has(look.iconName)
  const [needsText, needsIcon] = [settings.length > 0 && !values['text-optional'], hasIcon && !values['icon-optional']]
  const text = settings.length > 0 ? findText(candidate, settings, placing) : undefined
  if (needsText && !text) return undefined
  const icon = hasIcon ? findIcon(candidate, text?.setting ?? settings[0], placing) : undefined
  if ((needsIcon && !icon) || (!text && !icon)) return undefined
  for (const [part, found] of [
    ['text', text],
    ['icon', icon],
  ] as const)
    if (found && !values[`${part}-ignore-placement`])
      for (const area of found.areas) placing.room.take(area, overlapOf(values, part))
  return { look, y: candidate.y, icon: icon?.stamps ?? [], text: text?.stamps ?? [] }
}

function findText(candidate: Candidate, settings: Setting[], placing: Placing): Found | undefined {
  const { look } = candidate
  const overlap = overlapOf(look.values, 'text')
  if (look.follows('text')) return tried(fitAlongLine(candidate, settings), look, 'text', overlap, placing)
  const carriesIcon = look.values['icon-text-fit'] !== 'none' && look.icon(placing.lettering) && settings[0].shift
  // Even text that may overlap would rather not.
  for (const allowed of settings[0].shift && overlap !== 'never' ? (['never', overlap] as const) : [overlap]) {
    for (const setting of settings) {
      const found = tried(fitBlock(candidate, setting), look, 'text', allowed, placing)
      if (found && (!carriesIcon || findIcon(candidate, setting, placing))) return { ...found, setting }
    }
  }
  return undefined
}

function findIcon(candidate: Candidate, setting: Setting | undefined, placing: Placing): Found | undefined {
  const { look } = candidate
  const icon = look.icon(placing.lettering, setting)
  return icon && tried(fitIcon(candidate, icon, setting), look, 'icon', overlapOf(look.values, 'icon'), placing)
}

function tried(
  fit: Fit | undefined,
  { values }: Look,
  part: Part,
  overlap: Overlap,
  { room, mayBeCut }: Placing,
): Found | undefined {
  if (!fit?.areas.some(({ box }) => room.isNear(box)) || !fit.areas.every((area) => room.isFree(area, overlap)))
    return undefined
  const stamps = fit.stamps()
  const halo = values[`${part}-halo-width`]
  if (!mayBeCut && !stamps.every((stamp) => isInside(stamp, halo, room.width, room.height))) return undefined
  return { areas: fit.areas, stamps }
}
