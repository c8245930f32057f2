import { azure } from './azure.ts'
import { bing } from './bing.ts'
import { google } from './google.ts'
import { mapbox } from './mapbox.ts'
import { maptiler } from './maptiler.ts'
import { tileserver } from './tileserver.ts'

export const PROVIDERS = { google, mapbox, maptiler, tileserver, bing, azure }

export type ProviderName = keyof typeof PROVIDERS
export const PROVIDER_NAMES = Object.keys(PROVIDERS) as ProviderName[]
