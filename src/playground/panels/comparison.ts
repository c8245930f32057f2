// The three pictures: the original, and the same length spent in two ways.
import type { MapPreview } from '../../library.ts'
import type { Outcome } from '../derived/memo.ts'
import { bestOf, everyNthOf, limitOf, type Original, originalOf } from '../derived/urls.ts'
import { byId, element, showBlob, withCommas } from '../dom.ts'
import type { Doc } from '../state/document.ts'
import { messageOf } from './messages.ts'

const shown = new Map<string, unknown>()

/** Gives the warnings about Zetland's URL. */
export function showComparison(doc: Doc): string[] {
  const best = bestOf(doc)
  showCard('original', originalOf(doc), figuresOfOriginal)
  showCard('nth', everyNthOf(doc), figuresOf)
  showCard('best', best, figuresOf)
  return best?.value?.warnings ?? []
}

/** The slider ends at the provider's limit. */
export function showLimit(doc: Doc): void {
  const limit = limitOf(doc)
  Object.assign(byId('budget'), { max: limit, value: doc.url.maxLength ?? limit })
  const isOver = Number(doc.url.maxLength) > limit
  byId('limit').replaceChildren(
    ...(isOver
      ? messageOf(`provider=${doc.url.provider} takes at most ${withCommas(limit)} characters, so that is used.`)
      : []),
  )
}

function showCard<T extends Original>(
  id: string,
  outcome: Outcome<T> | undefined,
  figures: (result: T) => Record<string, string>,
): void {
  if (shown.has(id) && shown.get(id) === outcome) return
  shown.set(id, outcome)
  const { value, error } = outcome ?? {}
  const [image, fault, list] = ['img', '.fault', 'dl'].map((part) => byId(id).querySelector(part) as HTMLElement)
  showBlob(image as HTMLImageElement, value && new Blob([value.svg], { type: 'image/svg+xml' }))
  fault.replaceChildren(...messageOf(error?.message ?? ''))
  const rows = Object.entries(value ? figures(value) : {})
  list.replaceChildren(...rows.flatMap(([name, figure]) => [element('dt', name), element('dd', figure)]))
}

function figuresOfOriginal({ length, points, rings }: Original): Record<string, string> {
  return {
    Length: length === undefined ? 'Fits at no length' : withCommas(length),
    Points: withCommas(points.in),
    Rings: withCommas(rings.in),
  }
}

function figuresOf({ length, points, rings, error }: MapPreview): Record<string, string> {
  return {
    Length: withCommas(length),
    Points: withCommas(points.out),
    Rings: `${withCommas(rings.out)} of ${withCommas(rings.in)}`,
    'Mean error': `${error.meanPixels.toFixed(2)} px`,
    'Largest error': `${error.maxPixels.toFixed(2)} px`,
  }
}
