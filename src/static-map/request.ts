// A map's options, and the checks on them that depend on the provider.

import { ZetlandError } from '../errors.ts'
import { roundTo } from '../geometry/rounding.ts'
import {
  drawnStrokeWidth,
  ignoredFitting,
  type PictureOptions,
  type PictureRequest,
  pictureOf,
} from '../map/request.ts'
import type { Provider } from '../providers/provider.ts'
import { PROVIDERS, type ProviderName } from '../providers/registry.ts'
import { quote } from '../wording.ts'

export interface DrawOptions extends PictureOptions {
  /** `google` by default. */
  provider?: ProviderName
  /** The longest that the whole escaped URL may be, key and signature included. The provider's limit by default. */
  maxLength?: number
  /** The base map, in the provider's own terms. */
  style?: string
  /** The provider's API key. */
  key?: string
  /** The address of a self-hosted server, for `tileserver` and `maptiler`. */
  baseUrl?: string
  /** `best` by default. `nth` keeps every nth point. */
  method?: 'best' | 'nth'
  /** The step for `nth`. By default the smallest that fits. */
  every?: number
  /** Leaves room within `maxLength` for `signMapUrl`. Google only. */
  signed?: boolean
}

export interface MapRequest extends PictureRequest, Pick<DrawOptions, 'key' | 'every' | 'signed'> {
  name: ProviderName
  provider: Provider
  maxLength: number
  style: string
  baseUrl: string
  method: 'best' | 'nth'
  /** What was changed or ignored, because the service would not draw it as asked. */
  warnings: string[]
}

/** Fills in the defaults. Each option must already be valid by itself. */
export function resolveRequest(options: DrawOptions): MapRequest {
  const { provider: name = 'google', zoom, key, every, signed } = options
  const picture = pictureOf(options)
  const { width, height, scale } = picture
  const provider = PROVIDERS[name]
  const { style = provider.defaultStyle, method = every ? 'nth' : 'best', maxLength = provider.maxLength } = options
  const expect = (isValid: unknown, option: keyof DrawOptions, expected: string): void => {
    if (!isValid)
      throw new ZetlandError(
        'bad-option',
        `${option} is ${quote(options[option])}; with provider=${name}, expected ${expected}.`,
      )
  }
  const { min, maxWidth, maxHeight } = provider.sizeRange(scale)
  const baseUrl = options.baseUrl ?? provider.origin
  const zoomRange = provider.zoomRange?.(style, height) ?? [0, provider.maxZoom]
  expect(provider.scales.includes(scale), 'scale', provider.scales.join(' or '))
  expect(
    Math.min(width, height) >= min && width <= maxWidth && height <= maxHeight,
    'size',
    `${min}x${min} to ${maxWidth}x${maxHeight}`,
  )
  expect(provider.styles.pattern.test(style), 'style', `a base map such as ${provider.styles.example}`)
  expect((zoom ?? 0) <= zoomRange[1], 'zoom', `at most ${zoomRange[1]} on this base map`)
  expect(!provider.hasWholeZooms || Number.isInteger(zoom ?? 0), 'zoom', 'a whole number')
  expect(baseUrl, 'baseUrl', "the server's address, such as http://localhost:8080")
  expect(!options.baseUrl || provider.isSelfHostable, 'baseUrl', 'none, as this service cannot be self-hosted')
  expect(!options.signed || name === 'google', 'signed', 'false, as only Google URLs are signed')
  expect(!every || method === 'nth', 'every', 'none unless method=nth')

  return asDrawn({
    ...picture,
    ...{ name, provider, maxLength, style, method, zoomRange, key, every, signed },
    renderer: provider,
    drawnBy: `provider=${name}`,
    baseUrl: baseUrl as string,
  })
}

/** Changes what the service would draw wrongly, or round unasked, and reports it. */
function asDrawn(asked: Omit<MapRequest, 'warnings'>): MapRequest {
  const { name, provider, style, zoomRange } = asked
  const width = asked.width === provider.faultyWidth ? asked.width - 1 : asked.width
  const zoom = asked.zoom === undefined ? undefined : Math.max(zoomRange[0], roundTo(asked.zoom, provider.zoomDigits))
  const strokeWidth = drawnStrokeWidth(provider, asked.strokeWidth)
  const warnings = [
    provider.styles.documented?.test(style) === false &&
      `style is ${quote(style)}, which provider=${name} does not document, and may refuse.`,
    width !== asked.width &&
      `Made the image ${width} pixels wide: at ${asked.width}, provider=${name} draws its base map at the wrong scale.`,
    zoom !== asked.zoom && `Changed the zoom to ${zoom}, the nearest that provider=${name} draws this map at.`,
    ...ignoredFitting(asked),
    strokeWidth !== roundTo(asked.strokeWidth, 2) &&
      `Rounded strokeWidth to ${strokeWidth}, the nearest that provider=${name} draws.`,
  ]
  return { ...asked, width, zoom, strokeWidth, warnings: warnings.filter((warning) => warning !== false) }
}
