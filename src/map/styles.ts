// Each feature's look: the request's, overridden by the feature's simplestyle properties.

import { detached } from '../buffers.ts'
import {
  type Geometry,
  kindOf,
  POINT,
  type Properties,
  SIMPLESTYLE_FILL_OPACITY,
  type Warn,
} from '../geometry/model.ts'
import { roundTo } from '../geometry/rounding.ts'
import { quote } from '../wording.ts'
import type { Colour } from './colour.ts'
import { CLEAR, opacityOf, parseColour, withOpacity } from './colour.ts'
import { LAYERS, type MapFeature, type MapModel, type Theme } from './features.ts'
import type { MarkerLook, Renderer } from './renderer.ts'
import { DEFAULT_STROKE, drawnStrokeWidth, type PictureRequest } from './request.ts'
import { fewOfEach } from './warnings.ts'

const SIMPLESTYLE = new Set([
  'stroke',
  'stroke-width',
  'stroke-opacity',
  'fill',
  'fill-opacity',
  'marker-color',
  'marker-size',
  'marker-symbol',
  'marker-url',
  'marker-anchor',
])
const ANCHOR = /^(center|(top|bottom)?-?(left|right)?|\d{1,3}, ?\d{1,3})$/
const MAX_STROKE_WIDTH = 50

export interface Style {
  stroke?: Colour
  fill?: Colour
  width: number
  marker: MarkerLook
  /** A fill whose edge another part's stroke covers. */
  isUnderlay?: boolean
  /** One of `LAYERS`, or an overlay's. */
  layer: number
  /** Not the input's own: an overlay, a circle or a line's end. */
  isAdded: boolean
  /** Its width is a property's, and so is not for the renderer to change. */
  hasOwnWidth?: boolean
}

export interface Styling {
  /** The request's own comes first. */
  styles: Style[]
  partStyles: Uint32Array
}

export function styleFeatures(model: MapModel, request: PictureRequest, warn: Warn): Styling {
  const warnOfFeature = fewOfEach(warn)
  const styles = [styleOf({}, { geometry: null }, undefined, request, warn)]
  const partStyles = new Uint32Array(model.partKinds.length)
  const byResult = new Map([[JSON.stringify(styles[0]), 0]])
  // Most features look like an earlier one, and it is far quicker to see that than to work the style out again.
  const bySource = new Map([['', 0]])
  const numbers = new Map<unknown, number>([[undefined, 0]])
  const numberFor = (value: unknown): number => numbers.get(value) ?? numbers.set(value, numbers.size).size - 1
  const indexOf = (feature: MapFeature, theme?: Theme): number => {
    const own = simplestyleOf(feature, request.renderer)
    let source =
      feature.layer || feature.isDerived || theme ? `${feature.layer} ${feature.isDerived} ${numberFor(theme)}` : ''
    for (const name in own) source += ` ${name} ${numberFor(own[name])}`
    let index = bySource.get(source)
    if (index === undefined) {
      const style = styleOf({ ...theme?.under, ...own, ...theme?.over }, feature, theme, request, warnOfFeature)
      const result = JSON.stringify(style, (name, value) => (name === 'icon' && value ? numberFor(value) : value))
      index = byResult.get(result) ?? styles.push(style) - 1
      byResult.set(result, index)
      bySource.set(source, index)
    }
    return index
  }
  // This makes no garbage, which for 100,000 features would be a fifth of a Worker's memory.
  const byTheme = new Map<Theme | undefined, number>()
  const paint = (geometry: Geometry, feature: MapFeature, themes: MapFeature['themes'], isBare: boolean): void => {
    if (themes && geometry.geometries) {
      for (const member of geometry.geometries) paint(member, feature, themes, isBare)
      return
    }
    const theme = themes?.[kindOf(geometry.type)]
    const index = (isBare ? byTheme.get(theme) : undefined) ?? indexOf(feature, theme)
    if (isBare) byTheme.set(theme, index)
    partStyles.fill(index, geometry.firstPart, geometry.endPart)
  }
  for (let at = 0; at < model.features.length; at++) {
    const feature = model.features[at]
    const { geometry, properties, layer, themes = model.themes?.[at], isDerived } = feature
    const isStyled = layer || isDerived || hasSimplestyle(properties)
    if (geometry && (themes || isStyled)) paint(geometry, feature, themes, !isStyled)
  }
  const isColouredMarker = (kind: number, part: number): boolean =>
    kind === POINT && ![DEFAULT_STROKE, CLEAR].includes(styles[partStyles[part]].marker.colour)
  if (request.renderer.hasOneMarkerColour && model.partKinds.some(isColouredMarker))
    warn(`Ignored the markers' colours, which ${request.drawnBy} chooses itself.`)
  return { styles, partStyles }
}

function hasSimplestyle(properties: MapFeature['properties']): boolean {
  for (const name in properties) if (SIMPLESTYLE.has(name)) return true
  return false
}

function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && !value.trim())
}

/** The properties that bear on its style. A name is left to the labels, so that it does not make a style of its own. */
function simplestyleOf({ properties, isDerived }: MapFeature, { isZetland, labels }: Renderer): Properties {
  const own: Properties = {}
  for (const name in properties) {
    if (!SIMPLESTYLE.has(name)) continue
    const value = properties[name]
    const isName =
      name === 'marker-symbol' && isZetland && typeof value !== 'object' && !labels?.test(String(value).trim())
    if (!isBlank(value) && !isName) own[name] = value
  }
  // A circle is of a piece with its marker.
  const colour = isDerived && !own.stroke && own['marker-color']
  return colour && parseColour(String(colour)) !== CLEAR ? { ...own, stroke: colour, fill: own.fill ?? colour } : own
}

function styleOf(
  properties: Properties,
  { layer = LAYERS.input, isDerived = false }: MapFeature,
  theme: Theme | undefined,
  request: PictureRequest,
  warn: Warn,
): Style {
  const read = <T>(name: string, parse: (text: string) => T | undefined): T | undefined => {
    const value = properties[name]
    if (isBlank(value)) return undefined
    const parsed = typeof value === 'object' ? undefined : parse(String(value).trim())
    if (parsed === undefined) warn(`Ignored the style ${name}: ${quote(value)}, which ${request.drawnBy} cannot draw.`)
    return parsed
  }
  const colour = (name: string): Colour | undefined => read(name, parseColour)
  const number = (name: string, max: number): number | undefined =>
    read(name, (text) => (Number(text) >= 0 && Number(text) <= max ? roundTo(Number(text), 2) : undefined))
  const paint = (name: string, base: Colour | undefined, defaultOpacity: number): Colour | undefined => {
    const own = colour(name)
    if (own === CLEAR) return undefined
    const ownOpacity = own && opacityOf(own) < 1 ? opacityOf(own) : undefined
    const opacity = number(`${name}-opacity`, 1) ?? ownOpacity ?? (own && (base ? opacityOf(base) : defaultOpacity))
    const result = typeof opacity === 'number' ? withOpacity(own ?? base ?? '000000', own || base ? opacity : 0) : base
    return result && opacityOf(result) > 0 ? result : undefined
  }

  const { renderer } = request
  const ownWidth = number('stroke-width', MAX_STROKE_WIDTH)
  const askedWidth = ownWidth ?? theme?.width ?? request.strokeWidth
  const width = drawnStrokeWidth(renderer, askedWidth)
  if (width !== askedWidth) warn(`Rounded stroke-width to whole pixels, as ${request.drawnBy} needs.`)
  const sizes: MarkerLook['size'][] = ['medium', ...(renderer.markerSizes ?? [])]
  const ownColour = colour('marker-color')
  const isTranslucent = ownColour && (renderer.isZetland || opacityOf(ownColour) === 0)
  return {
    ...{ layer, isAdded: isDerived || layer >= LAYERS.firstOverlay },
    hasOwnWidth: renderer.isZetland && ownWidth !== undefined,
    stroke: width > 0 ? paint('stroke', request.stroke, 1) : undefined,
    fill: paint('fill', request.fill, SIMPLESTYLE_FILL_OPACITY),
    width,
    marker: {
      colour: isTranslucent
        ? ownColour.replace(/^.{6}00$/, CLEAR)
        : withOpacity(ownColour ?? request.stroke ?? request.fill ?? DEFAULT_STROKE, 1),
      shape: theme?.shape,
      icon: read('marker-url', (text) => (renderer.isZetland ? detached(text) : undefined)),
      anchor: read('marker-anchor', (text) => (ANCHOR.test(text) ? text : undefined)),
      size: read('marker-size', (text) => sizes.find((size) => size === text)) ?? 'medium',
      label: read('marker-symbol', (text) => (renderer.labels?.test(text) ? text : undefined)),
    },
  }
}
