// The times of a track's points. The model keeps them beside the points, so that they follow them through simplifying.
import { type Feature, leavesOf, type Model, pointsOf, ringsOf, type Span, type Warn } from '../geometry/model.ts'
import { quote } from '../wording.ts'
import { isObject } from './json/cursor.ts'
import { joinPoints } from './text/numbers.ts'
import { wrap, wrapList } from './text/pieces.ts'

/** Where togeojson and its users keep them: `properties.coordinateProperties.times`. */
export const TIMES_PROPERTY = 'coordinateProperties'
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([+-]\d\d):?(\d\d)?)?$/

/** NaN unless it is a date and time. One with no zone is UTC, as GPX has it, wherever this runs. */
export function parseTime(text: string): number {
  const [, date, time, hours = '+00', minutes = '00'] = ISO_TIME.exec(text) ?? []
  return date ? Date.parse(`${date}T${time}${hours}:${minutes}`) : Number.NaN
}

export function formatTime(time = Number.NaN): string | undefined {
  return Number.isNaN(time) ? undefined : new Date(time).toISOString().replace('.000', '')
}

export function hasTimes({ geometry }: Feature): boolean {
  return leavesOf(geometry).some((leaf) => leaf.hasTimes)
}

/** Gives the time of each of the feature's points, if it has times, or a property with one for each point. */
export function timesOf(model: Model, feature: Feature): ((point: number) => string | undefined) | undefined {
  if (hasTimes(feature)) return (point) => formatTime(model.m?.[point])
  const times = listedTimes(feature)
  if (!feature.geometry || !times) return undefined
  const [start, end] = pointsOf(model, feature.geometry.firstPart, feature.geometry.endPart)
  return times.length === end - start ? (point) => formatTime(timeIn(times[point - start])) : undefined
}

/** Times that came as a property may have been cut loose from their points by another program. */
export function warnOfStaleTimes(model: Model, warn: Warn): void {
  if (model.features.some((feature) => listedTimes(feature) && !timesOf(model, feature))) warnOfUnmatched('times', warn)
}

export function warnOfUnmatched(key: string, warn: Warn): void {
  const values = key === 'times' ? key : `values of ${quote(key)}`
  warn(`The ${values} in ${TIMES_PROPERTY} are not one for each point, so they cannot be matched to them.`)
}

function listedTimes({ properties }: Feature): unknown[] | undefined {
  const holder = properties?.[TIMES_PROPERTY]
  return isObject(holder) && Array.isArray(holder.times) ? holder.times.flat() : undefined
}

function timeIn(value: unknown): number {
  return typeof value === 'string' ? parseTime(value) : Number.NaN
}

/** A list for a single line, and a list of lists for several. */
export function timesAsJson(model: Model, { geometry }: Feature): Iterable<string> {
  const text = (point: number): string => JSON.stringify(formatTime(model.m?.[point]) ?? null)
  const list = (span: Span): Iterable<string> => wrap('[', joinPoints(span, text, ','), ']')
  const lines = geometry ? ringsOf(model, geometry.firstPart, geometry.endPart) : []
  return geometry?.type === 'LineString' && lines[0] ? list(lines[0]) : wrapList('[', lines, list, ']')
}
