// Reads the query of a URL for Google's Maps Static API.
import type { Feature } from 'geojson'
import { ZetlandError } from '../../errors.ts'
import { nearLongitude } from '../../geometry/mercator.ts'
import type { Warn } from '../../geometry/model.ts'
import { roundTo } from '../../geometry/rounding.ts'
import { counted, quote, quoteSome } from '../../wording.ts'
import { parseCssColour } from '../text/colour.ts'
import { parseDecimal } from '../text/numbers.ts'
import {
  decodedPath,
  featureOf,
  isPlace,
  numbersOf,
  type Place,
  parametersOf,
  pathFeatures,
  type UrlPicture,
  warnOfOthers,
} from './common.ts'
import { fittedView } from './fit.ts'
import { alongGreatCircles } from './great-circle.ts'

const MAX_SIDE = 640
const MAX_ZOOM = 22
const [DEFAULT_WEIGHT, MAX_WEIGHT] = [5, 50]
/** For all the geodesic paths of a URL. */
const MAX_ADDED_POINTS = 10_000
const FIELD = /^([a-z]+) *:(.*)$/is
const MARKER_STYLES = ['size', 'color', 'label', 'icon', 'anchor', 'scale', 'shadow']
const MARKER_SIZES: Record<string, string> = { tiny: 'small', small: 'small', mid: 'medium', normal: 'large' }
/** Those that are read, and those that change nothing that Zetland draws. */
const KNOWN =
  /^(center|zoom|size|scale|format|maptype|language|markers|path|visible|key|signature|sensor|region|client|channel|visual_refresh)$/
const NO_GEOCODER = 'Zetland has no geocoder, and needs latitude,longitude'

export function googleShapes(query: string, warn: Warn): Feature[] {
  const parameters = parametersOf(query)
  const paths = parameters.getAll('path')
  return [
    ...paths.flatMap((text) => pathOf(text, MAX_ADDED_POINTS / paths.length, warn)),
    ...parameters
      .getAll('markers')
      .flatMap(groupsOf)
      .flatMap((text) => markersOf(text, warn)),
  ]
}

export function googlePicture(query: string, warn: Warn): UrlPicture {
  const parameters = parametersOf(query)
  const given = (name: string): string => parameters.get(name)?.trim() ?? ''
  const center = given('center') ? placeOf(given('center')) : undefined
  if (given('center') && !center)
    throw new ZetlandError('bad-option', `center is ${quote(given('center'))}. ${NO_GEOCODER}.`)
  const features = googleShapes(query, warn)
  warnOfOthers(parameters, KNOWN, warn)
  const [width, height] = sizeOf(given('size'), warn)
  const level = parseDecimal(given('zoom'))
  if (given('zoom') && level === undefined) warn(`Ignored the zoom ${quote(given('zoom'))}, which is not a number.`)

  const visible = placesOf(parameters.getAll('visible').flatMap(partsOf), 'visible place', warn)
  const padding = Array(4).fill(Math.min(12, width / 8, height / 8))
  const frame = { width, height, padding, center, keepsPinsWhole: true, takesShortWay: true }
  const fitted = fittedView(
    [...features, ...visible.map((place) => featureOf({ type: 'LineString', coordinates: [place] }, {}))],
    frame,
  )
  if (!fitted && !center)
    throw new ZetlandError('bad-option', `The URL has no center, and no marker or path to fit. ${NO_GEOCODER}.`)
  if (!fitted && level === undefined)
    warn('Drew the whole world, as the URL has no zoom, and no marker or path to fit.')
  const zoom = Math.floor(Math.max(0, Math.min(MAX_ZOOM, level ?? fitted?.zoom ?? 0)))

  const type = given('maptype').toLowerCase() || 'roadmap'
  return {
    features,
    options: {
      ...{ size: `${width}x${height}`, center: center ?? fitted?.center, zoom },
      scale: Number(given('scale')) >= 2 ? 2 : 1,
      format: /^jpe?g/i.test(given('format')) ? 'jpeg' : undefined,
      language: /^[a-z]{2,3}([-_][a-z\d]{1,8})?\b/i.exec(given('language'))?.[0],
      antimeridian: parameters.has('path') ? 'short' : undefined,
    },
    base: { names: type === 'hybrid' ? [type, 'satellite'] : [type], isAlike: type === 'roadmap' },
    key: given('key') || undefined,
  }
}

function sizeOf(text: string, warn: Warn): number[] {
  const sides = /^(\d+) *[x×] *(\d+)$/i.exec(text)?.slice(1).map(Number)
  const size = sides?.every(Boolean) ? sides.map((side) => Math.min(side, MAX_SIDE)) : [MAX_SIDE, MAX_SIDE]
  if (String(size) !== String(sides))
    warn(
      `Drew ${size.join('x')}, as the size is ${quote(text || undefined)}. Google's is from 1 to ${MAX_SIDE} pixels a side.`,
    )
  return size
}

function partsOf(text: string): string[] {
  return text
    .split('|')
    .map((part) => part.trim())
    .filter(Boolean)
}

/** A program that prints a LatLng puts brackets round it. */
function placeOf(text: string): Place | undefined {
  const numbers = numbersOf(text.replace(/^\((.*)\)$/, '$1'))?.reverse()
  return numbers?.length === 2 && isPlace(numbers) ? [nearLongitude(numbers[0]), numbers[1]] : undefined
}

function placesOf(parts: string[], noun: string, warn: Warn): Place[] {
  const others = parts.filter((part) => !placeOf(part))
  if (others.length > 0) warn(`Left out ${counted(others.length, noun)}: ${quoteSome(others)}. ${NO_GEOCODER}.`)
  return parts.map(placeOf).filter((place) => place !== undefined)
}

/** The parts that are `name:value`, and the rest. */
function fieldsOf(
  text: string,
  known: string[],
  warn: Warn,
): { fields: Record<string, string | undefined>; rest: string[] } {
  const fields: Record<string, string> = {}
  const rest: string[] = []
  for (const part of partsOf(text)) {
    const [, name, value] = FIELD.exec(part) ?? []
    if (name === undefined) rest.push(part)
    else if (known.includes(name.toLowerCase())) fields[name.toLowerCase()] = value.trim()
    else warn(`Ignored the style ${quote(name)} in the URL.`)
  }
  return { fields, rest }
}

/** One with no alpha is half opaque. */
function colourOf(text: string | undefined, warn: Warn): { colour: string; opacity: number } | undefined {
  if (!text) return undefined
  const hex = /^(?:0x|#)?([\da-f]{6,8})$/i.exec(text)?.[1].toLowerCase()
  const rgb = (hex ?? parseCssColour(text.replace(/^0x/i, '')))?.slice(0, 6)
  if (!rgb || hex?.length === 7)
    warn(rgb ? `Took the colour ${quote(text)} as 0x${rgb}.` : `Ignored the colour ${quote(text)}.`)
  const opacity = hex?.length === 8 ? roundTo(Number.parseInt(hex.slice(6), 16) / 255, 3) : 0.5
  return rgb ? { colour: `#${rgb}`, opacity } : undefined
}

/** Styles between places start a group, which keeps the earlier styles that they do not replace. */
function groupsOf(text: string): string[] {
  const groups: string[][] = [[]]
  const parts = partsOf(text)
  const lastPlace = parts.findLastIndex(placeOf)
  const styles = new Map<string, string>()
  for (const [at, part] of parts.entries()) {
    const name = FIELD.exec(part)?.[1].toLowerCase()
    if (name && at < lastPlace && at > 0 && placeOf(parts[at - 1])) groups.push([...styles.values()])
    if (name && MARKER_STYLES.includes(name)) styles.set(name, part)
    groups[groups.length - 1].push(part)
  }
  return groups.map((group) => group.join('|'))
}

function markersOf(text: string, warn: Warn): Feature[] {
  const { fields, rest } = fieldsOf(text, MARKER_STYLES, warn)
  const places = placesOf(rest, 'marker', warn)
  const { icon, anchor, label, scale } = fields
  if (icon && scale && Number(scale) !== 1) warn(`Ignored an icon's scale of ${quote(scale)}.`)
  const size = fields.size?.toLowerCase() ?? ''
  const markerSize = Object.hasOwn(MARKER_SIZES, size) ? MARKER_SIZES[size] : MARKER_SIZES.normal
  const properties = {
    'marker-color': colourOf(fields.color, warn)?.colour,
    'marker-size': markerSize,
    // Its two smallest markers have no room for one.
    'marker-symbol': (markerSize !== 'small' && label?.toUpperCase()) || undefined,
    'marker-url': icon || undefined,
    'marker-anchor': icon ? anchor || 'bottom' : undefined,
  }
  if (places.length === 0) return []
  return [
    featureOf(
      places.length > 1 ? { type: 'MultiPoint', coordinates: places } : { type: 'Point', coordinates: places[0] },
      properties,
    ),
  ]
}

function pathOf(text: string, maxAdded: number, warn: Warn): Feature[] {
  // A polyline may hold a pipe, but not a colon, and cannot end in either.
  const [encoded = '', polyline] = /(?:^|\|) *enc:(.*?)(?=\|[a-z]+:|$)/is.exec(text) ?? []
  const { fields, rest } = fieldsOf(text.replace(encoded, ''), ['weight', 'color', 'fillcolor', 'geodesic'], warn)
  const address = rest.find((part) => !placeOf(part))
  // To skip one corner would be to draw another path.
  if (address) warn(`Left out a path that goes through ${quote(address)}. ${NO_GEOCODER}.`)
  const places =
    polyline === undefined ? (rest.map(placeOf) as Place[]) : decodedPath(polyline.replace(/(?<!\|)\|+$/, ''), warn)
  if (address || !places) return []
  if (places.length === 1) warn('Left out a path of one point.')
  if (places.length < 2) return []
  const [stroke, fill] = [fields.color, fields.fillcolor].map((colour) => colourOf(colour, warn))
  const weight = Number.parseFloat(fields.weight ?? '')
  return pathFeatures(
    places,
    {
      stroke: stroke?.colour ?? '#0000ff',
      'stroke-opacity': stroke?.opacity ?? 0.5,
      'stroke-width': weight >= 0 ? Math.min(weight, MAX_WEIGHT) : DEFAULT_WEIGHT,
    },
    fill && { fill: fill.colour, 'fill-opacity': fill.opacity },
    /^(true|1)$/i.test(fields.geodesic ?? '') ? (corners) => alongGreatCircles(corners, maxAdded) : undefined,
  )
}
