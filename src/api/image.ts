import type { ReadOptions } from '../formats/format.ts'
import { isMapUrl } from '../formats/map-url/read.ts'
import { type Input, readModel } from '../formats/read.ts'
import type { Model } from '../geometry/model.ts'
import { type DrawnImage, type ImageHost, type MapImage, render, showsGeometry } from '../image/render.ts'
import { type ImageDrawOptions, resolveImageRequest } from '../image/request.ts'
import { Loader } from '../image/resources/loader.ts'
import { sceneOf } from '../image/scene.ts'
import { MB } from '../limits.ts'
import { Lru } from '../lru.ts'
import { IMAGE_OPTIONS } from './image-schemas.ts'
import { evenIfBlank, imageOfUrlWith } from './map-url.ts'
import { parseOptions } from './options.ts'
import { READ_OPTIONS } from './schemas.ts'

export interface ImageOptions extends ImageDrawOptions, ReadOptions {}

/** The largest image needs a few hundred tiles. The other requests are for glyphs and redirects. */
const HOST: ImageHost = { cache: new Lru(32 * MB), maxRequests: 1000, maxHeldBytes: 512 * MB, maxWork: Infinity }

/**
 * The map itself, as a PNG, JPEG or WebP of the whole geometry. It needs no account, and fetches only what its options name.
 *
 * With `null` for the geometry, `center` and `zoom` draw the base map alone. A static-map URL in Google's or Mapbox's
 * form is drawn as that service would draw it, and is not fetched.
 *
 * @example
 * const { png, warnings } = await mapImage(geojson, { size: '800x600', scale: 2, stroke: '0b6e99' })
 */
export function mapImage(
  input: Input | null,
  options: ImageOptions & { format: 'jpeg' | 'webp' },
): Promise<Omit<MapImage, 'png'>>
export function mapImage(input: Input | null, options?: ImageOptions): Promise<MapImage>
export async function mapImage(input: Input | null, options: ImageOptions = {}): Promise<Partial<MapImage>> {
  return publicImageOf(await prepareImage(input, options, { readsFiles: true }).draw())
}

/** @internal */
export function publicImageOf({ isComplete: _isComplete, ...image }: DrawnImage): Partial<MapImage> {
  return image.type === 'image/png' ? { ...image, png: image.bytes } : image
}

export interface PreparedImage {
  /** Whether any of the input is in view, and strong enough to see. It fetches nothing. */
  showsGeometry(): boolean
  /** Its width times its height, after `scale`. */
  pixels: number
  /** Whether a `marker-url` may be fetched. */
  fetchesIcons: boolean
  /** What the icons that came with the input take, as `data:` addresses. */
  iconBytes: number
  draw(): Promise<DrawnImage>
}

/** For the project's own front ends, which have their own rules about tiles. */
export function prepareImage(input: Input | null, given: ImageOptions, own: Partial<ImageHost> = {}): PreparedImage {
  const options = parseOptions<ImageOptions>(IMAGE_OPTIONS, given)
  if (typeof input === 'string' && isMapUrl(input)) {
    const image = imageOfUrlWith(input, options)
    const prepared = evenIfBlank(
      () => prepareImage(image.geometry, image.options, own),
      (warning) => {
        image.warnings.push(warning)
        return prepareImage(null, image.options, own)
      },
    )
    const draw = async (): Promise<DrawnImage> => {
      const drawn = await prepared.draw()
      return { ...drawn, warnings: [...image.warnings, ...drawn.warnings] }
    }
    return { ...prepared, draw }
  }
  const request = resolveImageRequest(options)
  const scene = sceneOf(input === null ? null : readModel(input, options), request)
  if (input === null) scene.warnings.push(...ignoredWithoutInput(options, request.overlays.length > 0))
  const host = { ...HOST, userAgent: options.userAgent, ...own }
  return {
    showsGeometry: () => showsGeometry(scene, request, host.maxWork),
    pixels: scene.view.width * scene.view.height,
    fetchesIcons: !!options.iconHosts && scene.usedLooks.some(({ icon }) => icon && !/^data:/i.test(icon)),
    iconBytes: scene.looks.reduce((sum, { icon = '' }) => sum + icon.length, 0),
    draw: () => render(scene, request, host),
  }
}

function ignoredWithoutInput(options: ImageOptions, hasOverlays: boolean): string[] {
  const names = [
    'fillBy',
    'highlight',
    ...Object.keys(READ_OPTIONS),
    ...(hasOverlays ? [] : ['label', 'radius', 'ends']),
  ]
  return names
    .filter((name) => (options[name as keyof ImageOptions] ?? false) !== false)
    .map((name) => `Ignored ${name}, as there is no input for it to work on.`)
}

/** For many models, with options that are checked already. */
export function imageDrawer(options: ImageOptions, own: Partial<ImageHost>): (model: Model) => Promise<DrawnImage> {
  const request = resolveImageRequest(options)
  const host = { ...HOST, userAgent: options.userAgent, ...own }
  return async (model) => render(sceneOf(model, request), request, host)
}

/** It changes when the archive does, so a cache of pictures can be keyed by it. It costs one read. */
export async function archiveVersion(
  archive: NonNullable<ImageOptions['archive']>,
  own: Partial<ImageHost> = {},
): Promise<string> {
  const { openArchive } = await import('../image/resources/archive.ts')
  return (await openArchive(archive, new Loader({ ...HOST, ...own }))).version
}

/** Refuses bad options without reading anything, and gives them normalised. */
export function checkImageOptions(given: object, maxPixels?: number): ImageOptions {
  const options = parseOptions<ImageOptions>(IMAGE_OPTIONS, given)
  resolveImageRequest(options, maxPixels)
  return options
}
