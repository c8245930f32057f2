import type { Input } from '../formats/read.ts'
import type { MapImage } from '../image/render.ts'
import { type FeatureFailure, type FeatureKey, failureOf, featureAt, readFeatures } from './each.ts'
import { checkImageOptions, type ImageOptions, imageDrawer, publicImageOf } from './image.ts'

/** One feature's picture. If it has an `error` instead, that is what `mapImage` would have thrown. */
export type FeatureImage<Image = MapImage> =
  (FeatureKey & Image & { error?: undefined }) | (FeatureFailure & { bytes?: undefined; png?: undefined })

/**
 * What `mapImage` gives for each feature alone. The input is read once, and the base map's data is shared.
 *
 * @example
 * for await (const { index, png } of mapImages(districts, { size: '400x300' })) if (png) writeFileSync(`${index}.png`, png)
 */
export function mapImages(
  input: Input,
  options: ImageOptions & { format: 'jpeg' | 'webp' },
): AsyncGenerator<FeatureImage<Omit<MapImage, 'png'>>, void, undefined>
export function mapImages(input: Input, options?: ImageOptions): AsyncGenerator<FeatureImage, void, undefined>
export async function* mapImages(input: Input, given: ImageOptions = {}): AsyncGenerator<FeatureImage<object>> {
  const options = checkImageOptions(given)
  const draw = imageDrawer(options, { readsFiles: true })
  const { model, indexes } = readFeatures(input, options)
  for (const index of indexes) {
    const { alone, key } = featureAt(model, index)
    yield draw(alone).then(
      (image) => ({ ...key, ...publicImageOf(image) }),
      (error) => failureOf(key, alone, error),
    )
  }
}
