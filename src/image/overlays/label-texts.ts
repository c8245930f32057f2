// What each feature's label says.
import { detached } from '../../buffers.ts'
import { propertyOf, type Warn } from '../../geometry/model.ts'
import { expectProperty, type MapFeature } from '../../map/features.ts'
import { MAKI_ICONS } from '../../map/maki.ts'
import type { MarkerLook } from '../../map/renderer.ts'
import { markerParts, type StyledShapes } from '../../map/shapes.ts'
import { counted } from '../../wording.ts'
import { uncoveredCharacter } from '../resources/built-in/glyphs.ts'
import { shortened } from './typeface.ts'

const MAX_LABEL_LENGTH = 80
const MAX_INNER_LENGTH = 2
const MAKI = new Set(MAKI_ICONS)

/** Whether a `marker-symbol` goes inside its marker. Any other is a label. */
export function fitsInMarker(symbol: string): boolean {
  // Each icon's name starts with a small letter, and few other names do.
  if (symbol >= 'a' && MAKI.has(symbol)) return true
  return (
    symbol.length <= 3 * MAX_INNER_LENGTH &&
    symbol.normalize().length <= MAX_INNER_LENGTH &&
    !uncoveredCharacter(symbol.normalize())
  )
}

/** By the feature's index: the value of `property`, or else a `marker-symbol` that no marker holds. */
export function labelTextsOf(features: MapFeature[], property: string | undefined, warn: Warn): (string | undefined)[] {
  if (property !== undefined) expectProperty(features, 'label', property)
  let texts: (string | undefined)[] = []
  let cut = 0
  for (let at = 0; at < features.length; at++) {
    const feature = features[at]
    if (!feature.geometry || !feature.properties || feature.isDerived) continue
    const symbol = textOf(feature.properties['marker-symbol'])
    if (!symbol && property === undefined) continue
    const isInMarker = fitsInMarker(symbol) && feature.geometry.type.endsWith('Point')
    const text = (property !== undefined && textOf(propertyOf(feature, property))) || (isInMarker ? '' : symbol)
    if (!text) continue
    const isLong = text.length > MAX_LABEL_LENGTH
    if (texts.length === 0) texts = new Array(features.length)
    texts[at] = detached(isLong ? shortened(text, MAX_LABEL_LENGTH) : text)
    cut += Number(isLong && texts[at]?.endsWith('…'))
  }
  if (cut > 0) warn(`Cut ${counted(cut, 'label')} short, at ${MAX_LABEL_LENGTH} characters.`)
  return texts
}

/** Adds the letters that a marker would hold, for each point that has no marker. */
export function addUnheldLetters(texts: (string | undefined)[], shapes: StyledShapes, looks: MarkerLook[]): void {
  const unheld = looks.map(({ shape, label }) => (shape === 'none' && label && !MAKI.has(label) ? label : undefined))
  if (!unheld.some(Boolean)) return
  const { partStyles, partFeatures = [] } = shapes
  for (const part of markerParts(shapes)) {
    const letters = unheld[partStyles[part]]
    if (letters) texts[partFeatures[part]] ??= letters
  }
}

function textOf(value: unknown): string {
  return value === undefined || typeof value === 'object' ? '' : String(value).trim()
}
