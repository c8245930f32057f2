// From the options to a style, and the means to get what it names.

import type { GeoJSONSourceSpecification } from '@maplibre/maplibre-gl-style-spec'
import { unlessRefused, ZetlandError } from '../../errors.ts'
import { MB } from '../../limits.ts'
import { quote, quoteSome } from '../../wording.ts'
import { callersAddress, labelOf, resolveAddress } from './address.ts'
import { type Archive, openArchive } from './archive.ts'
import { checkProtomaps, layersLacked, sourceForArchive } from './archive-schema.ts'
import type { CheckedStyle } from './check-style.ts'
import { Fault, required } from './fault.ts'
import { callersGlyphs } from './glyphs.ts'
import { parseObject } from './json.ts'
import { codesOf, inLanguage } from './language.ts'
import { builtInLettering, fetchedLettering } from './lettering.ts'
import type { Loader } from './loader.ts'
import type { StreetOptions } from './options.ts'
import { type SpriteOpeners, Sprites, spritesOf } from './sprites.ts'
import { BUILT_IN_STYLES, type BuiltInStyle, isBuiltInStyle, PUBLIC_STYLES } from './style-names.ts'
import type { StyleResources, TileSource } from './style-resources.ts'
import { archiveSource, openTileSource, type TiledSpecification } from './tile-source.ts'

const MAX_STYLE_BYTES = 4 * MB
/** Parsed JSON takes about this many times the memory of its text. */
const PARSED_RATIO = 4

interface OpenedStyle extends Pick<StyleResources, 'style' | 'glyphs' | 'canWrite'> {
  /** What its addresses are relative to. */
  base?: string
  sprites: SpriteOpeners
  /** The caller's archive, and the name of the source that it stands in for. */
  given?: { archive: Archive; name: string }
}

export async function openStyle(options: StreetOptions & { scale?: number }, loader: Loader): Promise<StyleResources> {
  const { style: asked = 'light', scale = 1 } = options
  const opened = await (isBuiltInStyle(asked) ? openBuiltIn(asked, options, loader) : openOther(asked, options, loader))
  const { style, base, given, glyphs, canWrite } = opened
  const sprites = new Sprites(opened.sprites, loader)
  const sources = new Map<string, Promise<TileSource>>()
  const openSource = async (name: string): Promise<TileSource> => {
    const specification = style.sources[name] as TiledSpecification
    const context = { label: `source ${quote(name)}`, base, scale, loader }
    if (given?.name !== name) {
      const source = await openTileSource(specification, context)
      const lacked = layersLacked(source.layers, style, name)
      if (lacked)
        loader.warn(`The ${source.label} lacks most of the layers that the style reads: ${quoteSome(lacked)}.`)
      return source
    }
    // Its zooms and bounds were those of other tiles.
    const { minzoom: _minzoom, maxzoom: _maxzoom, bounds: _bounds, ...rest } = specification
    const { attribution = rest.attribution } = given.archive.metadata
    return archiveSource(given.archive, { ...rest, attribution }, context)
  }
  return {
    ...{ style, glyphs, canWrite },
    tileSource(name) {
      const source = sources.get(name) ?? openSource(name)
      sources.set(name, source)
      return source
    },
    geoJson: (name) => readGeoJson(style.sources[name] as GeoJSONSourceSpecification, name, base, loader),
    images: (names, ratio) => sprites.images(names, ratio),
    imageNames: (ratio) => sprites.names(ratio),
  }
}

async function openBuiltIn(name: BuiltInStyle, options: StreetOptions, loader: Loader): Promise<OpenedStyle> {
  const { language: asked = 'en', glyphs } = options
  if (!options.archive) {
    const advice = 'Give one from Protomaps, or use style=openfreemap/liberty, which fetches its own tiles.'
    throw new ZetlandError('bad-option', `The style "${name}" needs an archive. ${advice}`)
  }
  const [archive, styles] = await Promise.all([openArchive(options.archive, loader), import('./built-in/styles.ts')])
  checkProtomaps(archive)
  const language = codesOf(asked).find(styles.hasLanguage) ?? asked
  if (!styles.hasLanguage(language))
    loader.warn(`Wrote English or local names where the tiles have none for language=${asked}, which Protomaps lacks.`)
  if (!glyphs && !styles.BUILT_IN_SCRIPTS.includes(styles.scriptOf(language)))
    loader.warn(
      `Wrote Latin names, as there is no built-in lettering for language=${language}. The glyphs option adds it.`,
    )
  return {
    style: styles.builtInStyle(name, language, glyphs !== undefined),
    sprites: styles.builtInSprites(name, loader),
    given: { archive, name: styles.SOURCE },
    ...builtInLettering(callersGlyphs(glyphs, loader), loader),
  }
}

async function openOther(asked: string | object, options: StreetOptions, loader: Loader): Promise<OpenedStyle> {
  const [{ style, warnings, base }, archive] = await Promise.all([
    readStyle(asked, options.language, loader),
    options.archive ? openArchive(options.archive, loader) : undefined,
  ])
  for (const warning of warnings) loader.warn(warning)
  const standIn = (): OpenedStyle['given'] => archive && { archive, name: sourceForArchive(archive, style) }
  const address = callersGlyphs(options.glyphs, loader) ?? (style.glyphs ? { template: style.glyphs, base } : undefined)
  return {
    ...{ style, base },
    sprites: spritesOf(style.sprite, base, loader),
    given: loader.host.isArchiveOptional ? unlessRefused(standIn) : standIn(),
    ...(address ? fetchedLettering(address, loader) : builtInLettering(undefined, loader)),
  }
}

/** A style with the same text is checked once, and is the same object for as long as it is in the cache. */
async function readStyle(
  asked: string | object,
  language: string | undefined,
  loader: Loader,
): Promise<CheckedStyle & { base?: string }> {
  const check = (text: string, what: string): Promise<CheckedStyle> => {
    const make = async (): Promise<CheckedStyle> => {
      const { style, warnings } = (await import('./check-style.ts')).checkStyle(text, what)
      return { style: language ? inLanguage(style, language) : style, warnings }
    }
    return loader.remember(`style ${language} ${text}`, make, () => text.length * PARSED_RATIO)
  }
  if (typeof asked !== 'string') return check(JSON.stringify(asked), 'The style')
  const named = Object.hasOwn(PUBLIC_STYLES, asked) ? PUBLIC_STYLES[asked] : asked
  if (named.trimStart().startsWith('{'))
    throw new ZetlandError('bad-option', 'style is JSON text; expected the object itself, or a path or address.')
  // A bare word is a name, and so is likelier to be misspelt than to be a file's.
  if (/^(openfreemap\/)?[\w-]+$/.test(named)) {
    const names = [...BUILT_IN_STYLES, ...Object.keys(PUBLIC_STYLES)].join(', ')
    throw new ZetlandError('bad-option', `style is ${quote(named)}; expected one of ${names}, or a path or address.`)
  }
  const address = callersAddress(named, 'The style', loader.host.readsFiles)
  const what = `The style ${labelOf(address)}`
  const { text, url } = await required(what, loader.getText(address, MAX_STYLE_BYTES))
  try {
    return { ...(await check(text, what)), base: url }
  } catch (error) {
    loader.forget(address)
    throw error
  }
}

async function readGeoJson(
  { data }: GeoJSONSourceSpecification,
  name: string,
  base: string | undefined,
  loader: Loader,
): Promise<object | undefined> {
  if (typeof data !== 'string') return data
  const what = `source ${quote(name)}`
  const url = resolveAddress(data, base, `The ${what}`)
  const read = async (): Promise<object> => {
    const { text } = await loader.getText(url, loader.host.maxHeldBytes / PARSED_RATIO)
    loader.hold(text.length * PARSED_RATIO)
    const geoJson = parseObject(text)
    if (typeof geoJson?.type === 'string') return geoJson
    loader.forget(url)
    throw new Fault('not GeoJSON')
  }
  return loader.optional('file', `the ${what}`, read())
}
