// KML's styles as simplestyle properties, and back.
import {
  type Feature,
  kindOf,
  LINE,
  leavesOf,
  POINT,
  POLYGON,
  type Properties,
  SIMPLESTYLE_FILL_OPACITY,
} from '../../geometry/model.ts'
import { roundTo } from '../../geometry/rounding.ts'
import type { Limits } from '../../limits.ts'
import { parseCssColour, withOpacity } from '../text/colour.ts'
import { parseDecimal } from '../text/numbers.ts'
import { element } from './escape.ts'
import type { Attributes } from './parse.ts'
import { valueBetween } from './values.ts'

/** A style map may name another, though none should. */
const MAX_LINKS = 8
/** No colour, number or link to a style is longer. */
const MAX_SETTING_LENGTH = 4096
/** An icon may be a data: address, and every placemark that has its style repeats it in the output. */
const MAX_ICONS_LENGTH = 1_000_000_000
/** Those that are read, as parent and name. */
const SETTINGS = /^(linestyle (color|width)|polystyle (color|fill|outline)|iconstyle color|icon href)$/

/** What a style, a style map or a placemark says of its look. */
export interface KmlStyle {
  /** Of the style that it builds on. */
  url?: string
  settings?: Record<string, string>
}

/** Gathers a document's styles. A placemark may come before the style that it names. */
export class KmlStyles {
  readonly #shared = new Map<string, KmlStyle>()
  readonly #limits: Limits
  readonly #leaveOut: (what: string) => void
  /** The styles, style maps and pairs that are open. */
  readonly #open: (KmlStyle & { key?: string })[] = []
  #iconsLength = 0

  constructor(limits: Limits, leaveOut: (what: string) => void) {
    this.#limits = limits
    this.#leaveOut = leaveOut
  }

  get isReading(): boolean {
    return this.#open.length > 0
  }

  open(name: string, attributes: Attributes): void {
    if (!isContainer(name) || (name === 'pair' && !this.isReading)) return
    const style = {}
    this.#open.push(style)
    // Google Earth's own exports put the id on a wrapper, with a prefix.
    const id = attributes.id ?? attributes['kml:id']
    if (id && this.#shared.size < this.#limits.records) this.#shared.set(id, style)
    else if (id) this.#leaveOut(`styles after the first ${this.#limits.records}`)
  }

  /** `owner` is the placemark that the style is in, if any. */
  close(name: string, parent: string, text: string, owner?: KmlStyle): void {
    const style = this.#open[this.#open.length - 1]
    if (isContainer(name)) {
      this.#open.pop()
      const outer = this.#open.at(-1) ?? owner
      if (outer && style.key !== 'highlight') Object.assign(outer, merged(outer, style))
    } else if (text.length > MAX_SETTING_LENGTH && name !== 'href') this.#leaveOut(`${parent} ${name}`)
    else if (name === 'key') style.key = text
    else if (name === 'styleurl') style.url = text
    else if (SETTINGS.test(`${parent} ${name}`)) style.settings = { ...style.settings, [`${parent} ${name}`]: text }
    else if (text && !(name === 'colormode' && text === 'normal')) this.#leaveOut(`${parent} ${name}`)
  }

  /** Adds the properties that suit the feature's geometry, where it has none of those names. */
  apply(own: KmlStyle, { geometry, properties }: Feature & { properties: Properties }): void {
    let style = own
    for (let links = 0; style.url && links < MAX_LINKS; links++) {
      const base = this.#shared.get(style.url.slice(style.url.lastIndexOf('#') + 1))
      if (!base) this.#leaveOut('styles that are not in the file')
      style = merged(base ?? {}, { settings: style.settings })
    }
    if (!style.settings) return
    const kinds = leavesOf(geometry).map(({ type }) => kindOf(type))
    if (kinds.includes(POINT)) this.#iconsLength += style.settings['icon href']?.length ?? 0
    this.#limits.checkScaled(this.#iconsLength, MAX_ICONS_LENGTH, "characters in its placemarks' icons", 'Link to them')
    const given = new Set(Object.keys(properties))
    for (const [name, value] of Object.entries(simpleStyleOf(style.settings, kinds))) {
      if (value !== undefined && !given.has(name) && !given.has(name.replace('-opacity', ''))) properties[name] = value
    }
  }
}

function isContainer(name: string): boolean {
  return name === 'style' || name === 'stylemap' || name === 'pair' || name === 'cascadingstyle'
}

function merged(base: KmlStyle, over: KmlStyle): KmlStyle {
  return {
    url: over.url ?? base.url,
    settings: (base.settings || over.settings) && { ...base.settings, ...over.settings },
  }
}

function simpleStyleOf(settings: Record<string, string>, kinds: number[]): Properties {
  const [line, area, icon] = ['linestyle', 'polystyle', 'iconstyle'].map((part) => colourOf(settings[`${part} color`]))
  const isOff = (name: string): boolean => /^(0|false)$/.test(settings[`polystyle ${name}`] ?? '')
  const hasOutline = kinds.includes(LINE) || !isOff('outline')
  return {
    ...(kinds.some((kind) => kind !== POINT) && {
      stroke: line?.rgb,
      'stroke-opacity': hasOutline ? line?.opacity : 0,
      'stroke-width': parseDecimal(settings['linestyle width'] ?? ''),
    }),
    ...(kinds.includes(POLYGON) && { fill: area?.rgb, 'fill-opacity': isOff('fill') ? 0 : area?.opacity }),
    // An icon's colour tints it, so white means none.
    ...(kinds.includes(POINT) && {
      'marker-color': icon?.rgb === '#ffffff' ? undefined : icon?.rgb,
      icon: settings['icon href'],
    }),
  }
}

/** KML's order is alpha, blue, green, red. */
function colourOf(text = ''): { rgb: string; opacity: number } | undefined {
  const [, alpha = 'ff', blue, green, red] =
    /^#?([\da-f]{2})?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/.exec(text.toLowerCase()) ?? []
  return red ? { rgb: `#${red}${green}${blue}`, opacity: roundTo(Number.parseInt(alpha, 16) / 255, 2) } : undefined
}

/** A Style element for a feature's simplestyle properties, or nothing if it has none. */
export function styleElement(properties: Properties): Iterable<string> {
  const textOf = (name: string): string => {
    const value = properties[name]
    return typeof value === 'number' || (typeof value === 'string' && value.length <= MAX_SETTING_LENGTH)
      ? String(value)
      : ''
  }
  const number = (name: string): number | undefined => {
    const value = parseDecimal(textOf(name))
    return value !== undefined && value >= 0 ? value : undefined
  }
  const colour = (name: string, usualOpacity: number): string | undefined => {
    const own = parseCssColour(textOf(name).trim().toLowerCase())
    if (!own) return undefined
    // As on a map, an opaque colour says nothing of its opacity.
    const opacity = number(`${name}-opacity`) ?? (own.endsWith('ff') ? usualOpacity : undefined)
    const rgba = opacity === undefined ? own : withOpacity(own, Math.min(1, opacity))
    return rgba.replace(/(..)(..)(..)(..)/, '$4$3$2$1')
  }
  const off = (tag: string, name: string): string =>
    number(`${name}-opacity`) === 0 || /^(none|transparent)$/i.test(textOf(name)) ? element(tag, '0') : ''
  const group = (tag: string, inner: string): string => inner && `<${tag}>${inner}</${tag}>`
  const icon = typeof properties.icon === 'string' && /^https?:/.test(properties.icon) ? properties.icon : undefined
  const tint = element('color', colour('marker-color', 1))
  const others =
    group('LineStyle', element('color', colour('stroke', 1)) + element('width', number('stroke-width')?.toString())) +
    group(
      'PolyStyle',
      element('color', colour('fill', SIMPLESTYLE_FILL_OPACITY)) + off('fill', 'fill') + off('outline', 'stroke'),
    )
  if (!icon) return [group('Style', group('IconStyle', tint) + others)]
  return valueBetween(`<Style><IconStyle>${tint}<Icon><href>`, icon, `</href></Icon></IconStyle>${others}</Style>`)
}
