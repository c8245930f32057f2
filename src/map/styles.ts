// Each feature's look: the request's, overridden by the feature's simplestyle properties.

import { type Model, POINT, type Properties, SIMPLESTYLE_FILL_OPACITY, type Warn } from '../geometry/model.ts'
import { roundTo } from '../geometry/rounding.ts'
import { quote } from '../wording.ts'
import type { Colour } from './colour.ts'
import { opacityOf, parseCssColour, withOpacity } from './colour.ts'
import type { MarkerLook } from './renderer.ts'
import { DEFAULT_STROKE, drawnStrokeWidth, type PictureRequest } from './request.ts'

const SIMPLESTYLE = [
  'stroke',
  'stroke-width',
  'stroke-opacity',
  'fill',
  'fill-opacity',
  'marker-color',
  'marker-size',
  'marker-symbol',
]
const MAX_STROKE_WIDTH = 50

export interface Style {
  stroke?: Colour
  fill?: Colour
  width: number
  marker: MarkerLook
  /** A fill whose edge another part's stroke covers. */
  isUnderlay?: boolean
}

export interface Styling {
  /** The request's own comes first. */
  styles: Style[]
  partStyles: Uint32Array
}

export function styleFeatures(model: Model, request: PictureRequest, warn: Warn): Styling {
  const styles = [styleOf({}, request, warn)]
  const indexes = new Map([[JSON.stringify(styles[0]), 0]])
  const partStyles = new Uint32Array(model.partKinds.length)
  for (const { geometry, properties } of model.features) {
    if (!geometry || !properties || !SIMPLESTYLE.some((name) => name in properties)) continue
    const style = styleOf(properties, request, warn)
    const key = JSON.stringify(style)
    if (!indexes.has(key)) indexes.set(key, styles.push(style) - 1)
    partStyles.fill(indexes.get(key) as number, geometry.firstPart, geometry.endPart)
  }
  const isColouredMarker = (kind: number, part: number): boolean =>
    kind === POINT && styles[partStyles[part]].marker.colour !== DEFAULT_STROKE
  if (request.renderer.hasOneMarkerColour && model.partKinds.some(isColouredMarker))
    warn(`Ignored the markers' colours, which ${request.drawnBy} chooses itself.`)
  return { styles, partStyles }
}

function styleOf(properties: Properties, request: PictureRequest, warn: Warn): Style {
  const read = <T>(name: string, parse: (text: string) => T | undefined): T | undefined => {
    const value = properties[name]
    if (value === undefined || value === null || value === '') return undefined
    const parsed = typeof value === 'object' ? undefined : parse(String(value).trim())
    if (parsed === undefined) warn(`Ignored the style ${name}: ${quote(value)}, which ${request.drawnBy} cannot draw.`)
    return parsed
  }
  const colour = (name: string): Colour | undefined =>
    read(name, (text) => (/^(none|transparent)$/i.test(text) ? '00000000' : parseCssColour(text.toLowerCase())))
  const number = (name: string, max: number): number | undefined =>
    read(name, (text) => (Number(text) >= 0 && Number(text) <= max ? roundTo(Number(text), 2) : undefined))
  const paint = (name: string, base: Colour | undefined, defaultOpacity: number): Colour | undefined => {
    const own = colour(name)
    const ownOpacity = own && opacityOf(own) < 1 ? opacityOf(own) : undefined
    const opacity = number(`${name}-opacity`, 1) ?? ownOpacity ?? (own && (base ? opacityOf(base) : defaultOpacity))
    const result = typeof opacity === 'number' ? withOpacity(own ?? base ?? '000000', own || base ? opacity : 0) : base
    return result && opacityOf(result) > 0 ? result : undefined
  }

  const { renderer } = request
  const askedWidth = number('stroke-width', MAX_STROKE_WIDTH) ?? request.strokeWidth
  const width = drawnStrokeWidth(renderer, askedWidth)
  if (width !== askedWidth) warn(`Rounded stroke-width to whole pixels, as ${request.drawnBy} needs.`)
  const sizes: MarkerLook['size'][] = ['medium', ...(renderer.markerSizes ?? [])]
  return {
    stroke: width > 0 ? paint('stroke', request.stroke, 1) : undefined,
    fill: paint('fill', request.fill, SIMPLESTYLE_FILL_OPACITY),
    width,
    marker: {
      colour: withOpacity(colour('marker-color') ?? request.stroke ?? request.fill ?? DEFAULT_STROKE, 1),
      size: read('marker-size', (text) => sizes.find((size) => size === text)) ?? 'medium',
      label: read('marker-symbol', (text) => (renderer.labels?.test(text) ? text : undefined)),
    },
  }
}
