// A logger's table has a point's time and height as properties. GPX and KML have places of their own for them.
import type { Feature } from '../geometry/model.ts'
import { formatTime, parseTime } from './point-times.ts'
import { parseDecimal } from './text/numbers.ts'

export const TIME_NAME = /^((gps|utc|date)[ _]?)?time([ _]?stamp)?([ _]?\(?utc\)?)?$|^(date|utc|when|recorded[ _]at)$/i
/** In metres. A plain "height" is as often that of a tree or a building. */
export const HEIGHT_NAME = /^(gps[ _]?)?(ele|elev|elevation|alt|altitude)([ _]?[([]?(m|met(re|er)s)[)\]]?)?$/i

/** A property of a single point, and what it means. */
export interface Detail<T> {
  key: string
  value: T
}

/** As ISO 8601 in UTC. */
export function timeOfPoint(feature: Feature): Detail<string> | undefined {
  return detailOf(feature, TIME_NAME, (text) => formatTime(parseTime(text)))
}

export function heightOfPoint(feature: Feature): Detail<number> | undefined {
  return feature.geometry?.hasZ ? undefined : detailOf(feature, HEIGHT_NAME, parseDecimal)
}

function detailOf<T>(
  { geometry, properties }: Feature,
  name: RegExp,
  parse: (text: string) => T | undefined,
): Detail<T> | undefined {
  if (geometry?.type !== 'Point') return undefined
  for (const key in properties) {
    const given = properties[key]
    const value = name.test(key) && typeof given !== 'object' ? parse(String(given).trim()) : undefined
    if (value !== undefined) return { key, value }
  }
  return undefined
}
