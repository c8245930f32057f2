// A static-map URL of Google's or Mapbox's, on any host, as input. Nothing is fetched.
import { ZetlandError } from '../../errors.ts'
import type { Warn } from '../../geometry/model.ts'
import type { Reader } from '../format.ts'
import { readJsonValue } from '../json/read.ts'
import { decodeText } from '../text/encoding.ts'
import type { UrlPicture } from './common.ts'
import { googlePicture, googleShapes } from './google.ts'
import { mapboxPicture, mapboxShapes } from './mapbox.ts'

/** Google's ends where its query starts, and Mapbox's where its user's name does. */
const START =
  /^\s*(?:https?:)?\/\/[^\s?#]+?(?:(\/maps\/api\/staticmap)\/?(?:\?|$)|\/styles\/v1\/(?=[^/]+\/[^/]+\/static\/))/i
/** Both services refuse one a small part as long. */
const MAX_LENGTH = 1024 * 1024
const HEAD_LENGTH = 512

export function isMapUrl(text: string): boolean {
  return START.test(text.slice(0, HEAD_LENGTH))
}

export const readMapUrl: Reader = (bytes, builder, options) => {
  const { warn } = builder
  checkLength(bytes.length)
  const { isGoogle, rest } = split(decodeText(bytes, warn))
  const notes: string[] = []
  const features = (isGoogle ? googleShapes : mapboxShapes)(rest, (note) => notes.push(note))
  if (features.length === 0)
    throw new ZetlandError(
      'empty-input',
      ['The URL has no markers or paths that can be read.', ...notes.slice(0, 1)].join(' '),
    )
  for (const note of notes) warn(note)
  readJsonValue({ type: 'FeatureCollection', features }, builder, options)
}

export function pictureOfUrl(url: string, warn: Warn): UrlPicture {
  checkLength(url.length)
  const { isGoogle, rest } = split(url)
  return (isGoogle ? googlePicture : mapboxPicture)(rest, warn)
}

function checkLength(length: number): void {
  if (length > MAX_LENGTH) throw new ZetlandError('too-large', 'The URL is over 1 MB. Send the geometry itself.')
}

function split(url: string): { isGoogle: boolean; rest: string } {
  const [first, ...others] = url.trim().split(/[\r\n]+/)
  if (others.some(isMapUrl))
    throw new ZetlandError('ambiguous-input', 'The input has more than one URL. Give one at a time.')
  // A browser too ignores the breaks in one that is written over several lines.
  const whole = [first, ...others].map((line) => line.trim()).join('')
  const [start, google] = START.exec(whole) ?? []
  if (!start) throw new ZetlandError('bad-option', "The URL is not that of a static map, in Google's or Mapbox's form.")
  return { isGoogle: !!google, rest: whole.slice(start.length) }
}
