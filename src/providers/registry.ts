import { azure, parseAzure } from './azure.ts'
import { bing, parseBing } from './bing.ts'
import { google, parseGoogle } from './google.ts'
import { mapbox, parseMapbox } from './mapbox.ts'
import { maptiler, parseMaptiler } from './maptiler.ts'
import type { MapContents } from './provider.ts'
import { parseTileserver, tileserver } from './tileserver.ts'

export const PROVIDERS = { google, mapbox, maptiler, tileserver, bing, azure }

export type ProviderName = keyof typeof PROVIDERS
export const PROVIDER_NAMES = Object.keys(PROVIDERS) as ProviderName[]

/** Each reads back a URL that its provider wrote. They are apart from it, as only a preview needs them. */
export const URL_PARSERS: Record<ProviderName, (url: URL) => MapContents> = {
  google: parseGoogle,
  mapbox: parseMapbox,
  maptiler: parseMaptiler,
  tileserver: parseTileserver,
  bing: parseBing,
  azure: parseAzure,
}
