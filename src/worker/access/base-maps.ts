// Chooses the base map for an image, from the operator's settings. A caller may name a style, and never a host or a path.
import {
  BUILT_IN_STYLES,
  checkImageOptions,
  type ImageOptions,
  MAX_ATTRIBUTION_LENGTH,
  PUBLIC_STYLES,
  quote,
  quoteSome,
  ZetlandError,
} from '../../library.ts'
import { type Bindings, bindingsOf, type RequestContext } from '../env.ts'
import { badSetting, checkSetting, ServiceError } from '../problem.ts'
import { streetArchiveOf } from '../storage/archive.ts'
import { hasConsent, mayUseResources } from './operator-resources.ts'

/** The names that Google's and Mapbox's URLs give to pictures from the air. */
const AERIAL = /\b(satellite|hybrid)\b/
const MAX_STYLES_LISTED = 20
/** The free plan allows 50 subrequests. The rest are for the cache, the shape, the limiter and the archive's version. */
const FREE_PLAN_REQUESTS = 42

export interface BaseMapRequest extends Pick<ImageOptions, 'basemap' | 'attribution'> {
  shape?: string
  style?: string
  key?: string
}

export interface BaseMap {
  /** The options that draw on it. There are none if the picture is to have the built-in world, or nothing. */
  options?: ImageOptions
  /** One of BASEMAP_KEYS was given, which allows any view. */
  isUnlocked: boolean
  /** The names of the styles that this caller may have for any view. */
  styles: string[]
  /** How this caller could get streets. */
  advice: string
  warnings: string[]
}

export function baseMapFor(c: RequestContext, request: BaseMapRequest): BaseMap {
  const { basemap, style, key, shape } = request
  const settings = bindingsOf(c)
  const keys =
    settings.BASEMAP_KEYS?.split(',')
      .map((each) => each.trim())
      .filter(Boolean) ?? []
  const isUnlocked = keys.includes('*') || (key !== undefined && keys.includes(key))
  const mayUse = isUnlocked || mayUseResources(c, shape)
  const styles = stylesOf(settings)
  const hasStreets = usualStyle(settings, styles) !== undefined
  const ways = `${keys.length > 0 ? 'key=, ' : ''}${settings.LINK_SECRET ? 'a signed link' : 'a stored shape'} or the token`
  const needs = (kind: string): string => `This service's ${kind} need ${ways}.`
  const usual = hasStreets ? 'streets' : 'tiles'
  const choice: BaseMap = {
    isUnlocked,
    styles: isUnlocked || hasConsent(c) ? [...styles.keys()] : [],
    advice: !(hasStreets || settings.BASEMAP_URL)
      ? 'For streets, the service needs a BASEMAP_ARCHIVE, or a BASEMAP_URL of raster tiles.'
      : mayUse && basemap
        ? `For streets, use basemap=${usual}.`
        : needs(usual),
    warnings:
      key !== undefined && !isUnlocked ? ["Ignored key=, which is not one of this service's BASEMAP_KEYS."] : [],
  }

  const kind = basemap ?? (style !== undefined || hasStreets ? 'streets' : settings.BASEMAP_URL ? 'tiles' : 'world')
  if (style !== undefined && kind !== 'streets') choice.warnings.push(`Ignored style, as the base map is ${kind}.`)
  if (kind !== 'streets' && kind !== 'tiles') return choice
  // Both refuse what the service does not have, whoever asks.
  const options = kind === 'streets' ? streetsOf(settings, styles, style) : tilesOf(settings, request, mayUse)
  if (mayUse) return { ...choice, options }
  if (basemap) throw new ServiceError('forbidden', `${needs(kind)} Or pass basemap=world.`)
  return style === undefined ? choice : { ...choice, warnings: [...choice.warnings, `Ignored style=. ${needs(kind)}`] }
}

export function styleNamesOf(c: RequestContext): string[] {
  return [...stylesOf(bindingsOf(c)).keys()]
}

/** The most fetches and reads of R2 that one picture may make. */
export function maxRequestsOf(c: RequestContext): number {
  const count = Number(bindingsOf(c).BASEMAP_MAX_REQUESTS || FREE_PLAN_REQUESTS)
  if (!Number.isInteger(count) || count < 1) throw badSetting('BASEMAP_MAX_REQUESTS')
  return count
}

/** From each name that a caller may give, to the library's `style`. */
function stylesOf({ BASEMAP_ARCHIVE, BASEMAP_STYLES = {} }: Bindings): Map<string, string> {
  const own = Object.entries(parseStyles(BASEMAP_STYLES))
  const builtIn = BASEMAP_ARCHIVE ? BUILT_IN_STYLES.map((name): [string, string] => [name, name]) : []
  return new Map([...own.filter(([name]) => name === 'default'), ...builtIn, ...own])
}

/** The first, but to add aerial pictures must not turn the other maps into them. */
function usualStyle({ BASEMAP_URL }: Bindings, styles: Map<string, string>): string | undefined {
  const names = [...styles.keys()]
  return names.find((name) => !AERIAL.test(name)) ?? (BASEMAP_URL ? undefined : names[0])
}

function parseStyles(setting: string | object): Record<string, string> {
  try {
    const styles = typeof setting === 'string' ? JSON.parse(setting || '{}') : setting
    const isValid = ([name, style]: [string, unknown]): boolean =>
      /^[\w-]+(\/[\w-]+)?$/.test(name) && typeof style === 'string' && (/^https?:/i.test(style) || isKnownStyle(style))
    if (typeof styles === 'object' && !Array.isArray(styles) && Object.entries(styles).every(isValid)) return styles
  } catch {}
  throw badSetting('BASEMAP_STYLES')
}

function isKnownStyle(style: string): boolean {
  return Object.hasOwn(PUBLIC_STYLES, style) || isBuiltIn(style)
}

function isBuiltIn(style: string): boolean {
  return BUILT_IN_STYLES.some((name) => name === style)
}

function streetsOf(settings: Bindings, styles: Map<string, string>, name: string | undefined): ImageOptions {
  const style = styles.get(name ?? usualStyle(settings, styles) ?? [...styles.keys()][0])
  if (style === undefined) {
    const asked = name === undefined ? 'basemap is "streets"' : `style is ${quote(name)}`
    const cause =
      styles.size > 0
        ? `; expected one of ${quoteSome(styles.keys(), MAX_STYLES_LISTED)}. The operator adds others in BASEMAP_STYLES`
        : ', but this service has no BASEMAP_ARCHIVE or BASEMAP_STYLES'
    throw new ZetlandError('bad-option', `${asked}${cause}.`)
  }
  if (isBuiltIn(style) && !settings.BASEMAP_ARCHIVE)
    throw badSetting('BASEMAP_STYLES', 'has a built-in style, which needs a BASEMAP_ARCHIVE')
  // Another style has lettering of its own.
  const glyphs = (isBuiltIn(style) && settings.BASEMAP_GLYPHS) || undefined
  return {
    basemap: 'streets',
    ...checked('BASEMAP_STYLES', { style }),
    ...checked('BASEMAP_GLYPHS', { glyphs }),
    ...checked('BASEMAP_ARCHIVE', { archive: streetArchiveOf(settings) }),
    ...userAgentOf(settings),
  }
}

/** A caller who may not use them is not failed by a bad setting. */
function tilesOf(settings: Bindings, { attribution }: BaseMapRequest, mayUse: boolean): ImageOptions | undefined {
  const { BASEMAP_URL, BASEMAP_ATTRIBUTION } = settings
  if (!BASEMAP_URL)
    throw new ZetlandError(
      'bad-option',
      'basemap is "tiles", but this service has no BASEMAP_URL; expected world or none.',
    )
  if (!mayUse) return undefined
  const { tileUrl } = checked('BASEMAP_URL', { tileUrl: BASEMAP_URL, attribution: false })
  const own = {
    ...checked('BASEMAP_ATTRIBUTION', { tileUrl, attribution: BASEMAP_ATTRIBUTION }),
    ...userAgentOf(settings),
  }
  if (!attribution) return own
  // A caller may add a credit, but not replace this one.
  const start = `${own.attribution} · `
  const room = Math.max(0, MAX_ATTRIBUTION_LENGTH - start.length)
  if (attribution.length <= room) return { ...own, attribution: start + attribution }
  const expected = `at most ${room}, as it goes after the credit of this service's tiles`
  throw new ZetlandError('bad-option', `attribution has ${attribution.length} characters; expected ${expected}.`)
}

function userAgentOf({ BASEMAP_USER_AGENT }: Bindings): ImageOptions {
  return checked('BASEMAP_USER_AGENT', { userAgent: BASEMAP_USER_AGENT || undefined })
}

function checked(setting: keyof Bindings, options: ImageOptions): ImageOptions {
  return checkSetting(setting, () => checkImageOptions(options))
}
