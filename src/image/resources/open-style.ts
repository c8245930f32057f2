// From the options to a style, and the means to get what it names.
import type { GeoJSONSourceSpecification } from '@maplibre/maplibre-gl-style-spec'
import { quote } from '../../wording.ts'
import { callersAddress, labelOf, resolveAddress } from './address.ts'
import { type CheckedStyle, checkStyle } from './check-style.ts'
import { Fault, required } from './fault.ts'
import { fetchGlyphs } from './glyphs.ts'
import { parseObject } from './json.ts'
import { type Loader, MB } from './loader.ts'
import type { StreetOptions } from './options.ts'
import { Sprites, spritesOf } from './sprites.ts'
import type { StyleResources, TileSource } from './style-resources.ts'
import { openTileSource, type TiledSpecification } from './tile-source.ts'

const MAX_STYLE_BYTES = 4 * MB
/** Parsed JSON takes about this many times the memory of its text. */
const PARSED_RATIO = 4

export async function openStyle(options: StreetOptions & { scale?: number }, loader: Loader): Promise<StyleResources> {
  const { style, warnings, base } = await readStyle(options.style as string | object, loader)
  for (const warning of warnings) loader.warn(warning)
  const sprites = new Sprites(spritesOf(style.sprite, base, loader), loader)
  const sources = new Map<string, Promise<TileSource>>()
  return {
    style,
    tileSource(name) {
      const context = { label: `source ${quote(name)}`, base, scale: options.scale ?? 1, loader }
      const source = sources.get(name) ?? openTileSource(style.sources[name] as TiledSpecification, context)
      sources.set(name, source)
      return source
    },
    geoJson: (name) => readGeoJson(style.sources[name] as GeoJSONSourceSpecification, name, base, loader),
    images: (names, scale) => sprites.images(names, scale),
    imageNames: (scale) => sprites.names(scale),
    async glyphs(fontStack, codePoints) {
      return style.glyphs ? fetchGlyphs({ template: style.glyphs, base }, fontStack, codePoints, loader) : new Map()
    },
  }
}

/** A style with the same text is checked once, and is the same object for as long as it is in the cache. */
async function readStyle(given: string | object, loader: Loader): Promise<CheckedStyle & { base?: string }> {
  const check = (text: string, what: string): Promise<CheckedStyle> =>
    loader.remember(
      `style ${text}`,
      () => checkStyle(text, what),
      () => text.length * PARSED_RATIO,
    )
  if (typeof given !== 'string') return check(JSON.stringify(given), 'The style')
  const address = callersAddress(given, 'The style', loader.host.readsFiles)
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
