// Reads a URL for Mapbox's Static Images API, from its user's name on.
import type { Feature, FeatureCollection } from 'geojson'
import { unlessRefused, ZetlandError } from '../../errors.ts'
import { nearLongitude } from '../../geometry/mercator.ts'
import type { Warn } from '../../geometry/model.ts'
import { geoJsonOf } from '../../geometry/nested.ts'
import { toLngLat } from '../../geometry/reference-system.ts'
import { quote } from '../../wording.ts'
import { readParsed } from '../read-unsniffed.ts'
import { parseHexColour } from '../text/colour.ts'
import {
  decodedPath,
  featureOf,
  isPlace,
  numbersOf,
  parametersOf,
  pathFeatures,
  type UrlPicture,
  warnOfOthers,
} from './common.ts'
import { fittedView } from './fit.ts'

const MAX_ZOOM = 22
const MAX_WIDTH = 50
/** Those of simplestyle, which its GeoJSON follows. */
const DEFAULTS = { stroke: '#555555', fill: '#55555599', marker: '#7e7e7e', width: 2 }
const KNOWN = /^(access_token|padding|logo|attribution|fresh)$/
/** An overlay that was not escaped may hold a slash or a question mark, so the path is known by how it ends. */
const SIZE = /\/(\d+)x(\d+)(?:(?:@|%40)([12])x)?(?:\.(\w+))?\/?(?=[?#]|$)/i
const PIN = /^pin-([sml])(?:-([^+ ]*))?(?:[+ ]#?(\w*))?$/
const ENDS_IN_PLACE = /\([^(),]+,[^(),]+\)$/
const PAINT = '(?:[+ ]#?([\\da-f]*)(?:-([\\d.]+))?)?'

interface Parts {
  style: string
  overlays: string
  view: string
  size: RegExpExecArray
  query: string
}

function partsOf(text: string): Parts {
  const size = SIZE.exec(text)
  const [user, style, , ...rest] = text.slice(0, size?.index).split('/')
  const view = rest.pop()
  if (!size || !view)
    throw new ZetlandError(
      'bad-option',
      'The URL does not end in a view and a size, such as /static/-1.3,60.3,8/600x400.',
    )
  const query = text.slice(size.index + size[0].length).replace(/^\?|^#.*/, '')
  return { style: `${user}/${style}`, overlays: unescaped(rest.join('/')), view: unescaped(view), size, query }
}

/** A percent sign that escapes nothing is kept. */
function unescaped(text: string): string {
  return new URLSearchParams(`text=${text.replace(/[+&]/g, encodeURIComponent)}`).get('text') as string
}

export function mapboxShapes(text: string, warn: Warn): Feature[] {
  return splitOverlays(partsOf(text).overlays).flatMap((overlay) => {
    const features = overlayOf(overlay, warn)
    if (!features) warn(`Left out the overlay ${quote(overlay)}, which cannot be read.`)
    return features ?? []
  })
}

export function mapboxPicture(text: string, warn: Warn): UrlPicture {
  const { style, view, size, query } = partsOf(text)
  const parameters = parametersOf(query)
  const features = mapboxShapes(text, warn).map((feature) => ({
    ...feature,
    properties: { 'marker-color': DEFAULTS.marker, ...feature.properties },
  }))
  warnOfOthers(parameters, KNOWN, warn)
  if (parameters.get('attribution') === 'false') warn("Ignored the URL's request for no attribution.")
  const [width, height, scale = 1] = size.slice(1, 4).filter(Boolean).map(Number)
  const padding = paddingOf(parameters.get('padding'), width, height, warn)
  const [user, name] = style.split('/')
  const family = user === 'mapbox' ? name.replace(/-v\d+$/, '') : ''
  const others = /^(satellite-streets|standard-satellite)$/.test(family) ? [family, 'hybrid', 'satellite'] : [family]
  const nearest = /^dark$|-night$/.test(family) ? 'dark' : family === 'light' ? 'white' : undefined
  return {
    features,
    options: {
      ...{ size: `${width}x${height}`, scale, ...viewOf(view, features, { width, height, padding }, warn) },
      ...{ antimeridian: 'plain', stroke: DEFAULTS.stroke, fill: DEFAULTS.fill },
      format: /^jpe?g/i.test(size[4] ?? '') ? 'jpeg' : undefined,
    },
    // Its own "light" is paler than the built-in one of that name.
    base: {
      names: [style, name, ...(nearest ? [] : others)].filter(Boolean),
      nearest,
      isAlike: !!nearest || /^(streets|standard|basic|bright|navigation-.*)$/.test(family),
    },
    key: parameters.get('access_token') || undefined,
  }
}

function viewOf(
  view: string,
  features: Feature[],
  { width, height, padding }: { width: number; height: number; padding?: number[] },
  warn: Warn,
): Partial<UrlPicture['options']> {
  if (view === 'auto') {
    const usual = Array(4).fill(Math.min(12, Math.ceil(Math.min(width, height) / 20)))
    const fitted = fittedView(features, { width, height, padding: padding ?? usual, keepsPinsWhole: !padding })
    if (fitted) return fitted
    throw new ZetlandError('bad-option', 'The view is "auto", but the URL has no overlay that can be fitted.')
  }
  const box = /^\[(.*)\]$/.exec(view)?.[1]
  const numbers = numbersOf(box ?? view) ?? []
  if (box && numbers.length === 4) return { bbox: numbers, padding }
  const [longitude, latitude, zoom, ...angles] = numbers
  if (box || zoom === undefined || !isPlace(numbers)) {
    const expected = 'longitude,latitude,zoom, or [west,south,east,north], or auto'
    throw new ZetlandError('bad-option', `The view is ${quote(view)}; expected ${expected}.`)
  }
  if (angles.some((angle) => angle % 360)) warn('Ignored the bearing and pitch: north is up, and the map is flat.')
  // Its zooms are for 512-pixel tiles.
  return { center: [nearLongitude(longitude), latitude], zoom: Math.max(0, Math.min(MAX_ZOOM, zoom)) + 1 }
}

function paddingOf(text: string | null, width: number, height: number, warn: Warn): number[] | undefined {
  if (!text) return undefined
  const given = numbersOf(text)?.map(Math.round) ?? []
  const [top, right = top, bottom = top, left = right] = given
  const sides = [top, right, bottom, left]
  if (given.length <= 4 && sides.every((side) => side >= 0) && left + right < width && top + bottom < height)
    return sides
  warn(`Ignored the padding ${quote(text)}, which is not up to four numbers that leave some of the image.`)
  return undefined
}

/** At each comma after a closing bracket, unless that is within one of GeoJSON's strings. */
function splitOverlays(text: string): string[] {
  const overlays: string[] = []
  // An icon's address may have brackets and commas of its own.
  const isWhole = (from: number, to: number): boolean =>
    text[to - 1] === ')' &&
    (!text.startsWith('url-', from) || ENDS_IN_PLACE.test(text.slice(Math.max(from, to - 64), to)))
  let [start, isQuoted] = [0, false]
  for (let at = 0; at < text.length; at++) {
    if (isQuoted && text[at] === '\\') at++
    else if (text[at] === '"') isQuoted = !isQuoted
    else if (!isQuoted && text[at] === ',' && (at === start || isWhole(start, at))) {
      overlays.push(text.slice(start, at))
      start = at + 1
    }
  }
  return [...overlays, text.slice(start)].map((overlay) => overlay.trim()).filter(Boolean)
}

/** Nothing if it cannot be read. */
function overlayOf(overlay: string, warn: Warn): Feature[] | undefined {
  const open = overlay.startsWith('url-') ? overlay.lastIndexOf('(') : overlay.indexOf('(')
  if (open < 0 || !overlay.endsWith(')')) return undefined
  const [head, body] = [overlay.slice(0, open), overlay.slice(open + 1, -1)]
  const colourOf = (hex: string | undefined): string | undefined => {
    const colour = hex && parseHexColour(hex)
    if (hex && !colour) warn(`Ignored the colour ${quote(hex)}.`)
    return colour ? `#${colour.slice(0, 6)}` : undefined
  }
  if (head === 'geojson') return featuresIn(body, warn)
  const path = new RegExp(`^path(?:-([\\d.]+))?${PAINT}${PAINT}$`, 'i').exec(head)
  if (path) {
    const [, width, stroke, strokeOpacity, fill, fillOpacity] = path
    const within = (most: number, text: string, usual: number): number =>
      Number(text) >= 0 ? Math.min(most, Number(text)) : usual
    // A browser turns a backslash that was not escaped into a slash, which no polyline has.
    const places = decodedPath(body.replaceAll('/', '\\'), warn)
    if (!places || places.length < 2) return places ? undefined : []
    const fillColour = colourOf(fill)
    return pathFeatures(
      places,
      {
        stroke: colourOf(stroke) ?? DEFAULTS.stroke,
        'stroke-opacity': within(1, strokeOpacity, 1),
        'stroke-width': within(MAX_WIDTH, width, DEFAULTS.width),
      },
      fillColour ? { fill: fillColour, 'fill-opacity': within(1, fillOpacity, 1) } : undefined,
    )
  }
  const place = numbersOf(body)
  if (place?.length !== 2 || !isPlace(place)) return undefined
  const point = { type: 'Point', coordinates: place } as const
  if (head.startsWith('url-'))
    return [featureOf(point, { 'marker-url': head.slice('url-'.length), 'marker-size': 'large' })]
  const [isPin, size, label, colour] = PIN.exec(head) ?? []
  const properties = {
    'marker-color': colourOf(colour) ?? DEFAULTS.marker,
    'marker-size': size === 'l' ? 'large' : 'medium',
    'marker-symbol': label?.length === 1 ? label.toUpperCase() : label || undefined,
  }
  return isPin ? [featureOf(point, properties)] : undefined
}

/** By way of the reader of GeoJSON, so that what comes out is sound. */
function featuresIn(text: string, warn: Warn): Feature[] | undefined {
  let parsed: unknown
  try {
    parsed = JSON.parse(text)
  } catch {
    return undefined
  }
  const model = unlessRefused(() => toLngLat(readParsed(Object(parsed), { from: 'geojson' }), 'A map', warn))
  for (const warning of model?.warnings ?? []) warn(warning)
  return model && (geoJsonOf({ ...model, container: 'collection' }) as FeatureCollection).features
}
