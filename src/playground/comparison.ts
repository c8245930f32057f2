// The three pictures: the original, and the same budget spent in two ways.
import { type MapOptions, type MapPreview, type Model, previewMap, ZetlandError } from '../library.ts'
import { byId, element, withCommas } from './dom.ts'

/** The most that `maxLength` may be. */
const UNLIMITED = 1_000_000

export type Card = 'original' | 'nth' | 'best'

/** Gives the result, or nothing if it could not be fitted. */
export function showCard(card: Card, model: Model | undefined, options: MapOptions): MapPreview | undefined {
  const figure = byId(card)
  const image = figure.querySelector('img') as HTMLImageElement
  let result: MapPreview | undefined
  let fault = ''
  try {
    result = model && previewMap(model, card === 'original' ? unlimited(options) : { ...options, method: card })
  } catch (error) {
    if (!(error instanceof ZetlandError)) throw error
    fault = error.message
  }
  URL.revokeObjectURL(image.src)
  if (result) image.src = URL.createObjectURL(new Blob([result.svg], { type: 'image/svg+xml' }))
  else image.removeAttribute('src')
  ;(figure.querySelector('.fault') as HTMLElement).textContent = fault
  const rows = result ? Object.entries(figuresOf(result, card)) : []
  figure
    .querySelector('dl')
    ?.replaceChildren(...rows.flatMap(([name, value]) => [element('dt', name), element('dd', value)]))
  return result
}

/** Some providers limit counts too. Their original is written for one that does not, and has a like view. */
function unlimited(options: MapOptions): MapOptions {
  const { provider, size, stroke, fill, strokeWidth } = options
  const look = { size, stroke, fill, strokeWidth, maxLength: UNLIMITED }
  if (provider === 'mapbox') return { ...look, provider: 'maptiler', padding: 12 }
  if (provider === 'bing' || provider === 'azure') return { ...look, provider: 'maptiler' }
  return { ...options, maxLength: UNLIMITED }
}

function figuresOf({ length, points, rings, error }: MapPreview, card: Card): Record<string, string> {
  const isOriginal = card === 'original'
  const isWhole = points.out >= points.in
  const pixels = (value: number): string => (isOriginal ? '–' : `${value.toFixed(2)} px`)
  return {
    Length: isOriginal && !isWhole ? `over ${withCommas(UNLIMITED)}` : withCommas(length),
    Points: withCommas(isOriginal ? points.in : points.out),
    'Mean error': pixels(error.meanPixels),
    'Largest error': pixels(error.maxPixels),
    'Rings dropped': `${isOriginal ? 0 : withCommas(rings.in - rings.out)} of ${withCommas(rings.in)}`,
  }
}
