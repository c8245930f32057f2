// What Google's and Mapbox's static-map URLs have in common, once read.
import type { Feature, Geometry } from 'geojson'
import { unlessRefused } from '../../errors.ts'
import type { Properties, Warn } from '../../geometry/model.ts'
import { isIgnored } from '../../link-parameters.ts'
import { quote, quoteSome } from '../../wording.ts'
import { decodePolyline } from '../polyline-codec.ts'
import { parseDecimal } from '../text/numbers.ts'

export type Place = [longitude: number, latitude: number]

/** A URL's picture, in the terms of Zetland's options. */
export interface UrlPicture {
  features: Feature[]
  options: {
    size: string
    scale: number
    center?: Place
    zoom?: number
    bbox?: number[]
    padding?: number[]
    format?: 'jpeg'
    language?: string
    antimeridian?: 'short' | 'plain'
    stroke?: string
    fill?: string
  }
  base: {
    /** The names that a style for it could have, the most exact first. */
    names: string[]
    /** The built-in style to use if there is none of those, unless that is the default. */
    nearest?: 'dark' | 'white'
    /** Whether that, or the default, looks enough like it to need no warning. */
    isAlike: boolean
  }
  key?: string
}

export function featureOf(geometry: Geometry, properties: Properties): Feature {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined)
  return { type: 'Feature', properties: Object.fromEntries(given), geometry }
}

/** A path that is not closed is filled as if it were, but its outline stays open. */
export function pathFeatures(
  corners: Place[],
  stroke: Properties,
  fill: Properties | undefined,
  course = (places: Place[]): Place[] => places,
): Feature[] {
  const points = course(corners)
  const line = featureOf({ type: 'LineString', coordinates: points }, stroke)
  const isClosed = String(points[0]) === String(points.at(-1))
  if (!fill || corners.length < (isClosed ? 4 : 3)) return [line]
  const ring = isClosed ? points : course([...corners, corners[0]])
  const area = featureOf(
    { type: 'Polygon', coordinates: [ring] },
    { ...(isClosed ? stroke : { 'stroke-width': 0 }), ...fill },
  )
  return isClosed ? [area] : [area, line]
}

/** Nothing, with a warning, if it is damaged. */
export function decodedPath(polyline: string, warn: Warn): Place[] | undefined {
  const xy = unlessRefused(() => decodePolyline(polyline))
  if (!xy) warn(`Left out a path whose polyline is damaged: ${quote(polyline)}.`)
  return xy && Array.from({ length: xy.length / 2 }, (_, point) => [xy[point * 2], xy[point * 2 + 1]])
}

/** Nothing, unless each is a number. */
export function numbersOf(text: string): number[] | undefined {
  const numbers = text.split(',').map((part) => parseDecimal(part.trim()))
  return numbers.every(Number.isFinite) ? (numbers as number[]) : undefined
}

export function isPlace([longitude, latitude]: number[]): boolean {
  return Math.abs(longitude) <= 360 && Math.abs(latitude) <= 90
}

/** A template may have left its ampersands escaped for HTML. */
export function parametersOf(query: string): URLSearchParams {
  return new URLSearchParams(query.replace(/&(amp;)+/g, '&').replace(/#(?![\da-f]{3})[^&|]*$/i, ''))
}

export function warnOfOthers(parameters: URLSearchParams, known: RegExp, warn: Warn): void {
  const isKnown = (name: string): boolean => known.test(name) || isIgnored(name) || /^(sig|expires)$/.test(name)
  // One with no value may be a key that has lost its name.
  const others = new Set([...parameters].flatMap(([name, value]) => (isKnown(name) || !value ? [] : name)))
  if (others.size > 0) warn(`Ignored ${quoteSome(others)} in the URL.`)
}
