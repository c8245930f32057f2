// A static-map URL of Google's or Mapbox's, as the input. It has a picture, besides its shapes.
import { imageOfUrl, isMapUrl } from '../../library.ts'
import { addressOf } from '../service.ts'
import type { Doc, Options } from '../state/document.ts'
import { attempt, memo, type Outcome } from './memo.ts'

/** Its path and its query, from where the services' own grammar starts. */
const OWN_PART = /^.*?\/(maps\/api\/staticmap\/?|styles\/v1\/[^?]*)(?:\?(.*))?$/i
const CREDENTIAL = /^(amp;)*(key|access_token|signature|client)=/

export interface PastedUrl {
  url: string
  /** Its size, view and so on. */
  options: Options
  hasShapes: boolean
  warnings: string[]
}

/** Nothing, unless that is all that the input is. */
export function mapUrlOf({ sources, drawn }: Doc): Outcome<PastedUrl> | undefined {
  const content = sources.length === 1 && !drawn && sources[0].content
  return typeof content === 'string' && isMapUrl(content) ? readUrl(content) : undefined
}

const readUrl = memo((text: string) =>
  attempt((): PastedUrl => {
    const { geometry, options, warnings } = imageOfUrl(text)
    const given = Object.entries(options).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, String(value)]],
    )
    const url = text.trim().replace(/\s*[\r\n]\s*/g, '')
    return { url, options: Object.fromEntries(given), hasShapes: !!geometry, warnings }
  }),
)

/** The nearest of these styles to the one that it names, and a warning if none is near. */
export function styleOfUrl({ url }: PastedUrl, names: readonly string[]): { style?: string; warnings: string[] } {
  const { options, warnings } = imageOfUrl(url, names)
  return { style: options.style, warnings }
}

/** The same URL at this service, with this service's key in place of the other's. */
export function servedUrl({ url }: PastedUrl, key: string | undefined): string {
  const [, path, query = ''] = OWN_PART.exec(url) ?? []
  const kept = query.split('&').filter((parameter) => parameter && !CREDENTIAL.test(parameter))
  if (key) kept.push(`${/^maps/i.test(path) ? 'key' : 'access_token'}=${encodeURIComponent(key)}`)
  return addressOf(`./${path}${kept.length > 0 ? `?${kept.join('&')}` : ''}`)
}
