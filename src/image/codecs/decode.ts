// An image's bytes to pixels. They come from outside, so nothing in them is trusted to be small.
import { DAMAGED, type Pixels, UnreadableImage } from './pixels.ts'

export type { Pixels }

const MAX_PIXELS = 2048 * 2048

/** Throws an `UnreadableImage` if it cannot. */
export type Decode = (bytes: Uint8Array, maxPixels?: number) => Pixels

const SIGNATURES = { png: /^\x89PNG/, jpeg: /^\xff\xd8/, webp: /^RIFF.{4}WEBP/s }
type ImageType = keyof typeof SIGNATURES

const DECODERS: Record<ImageType, () => Promise<(bytes: Uint8Array, maxPixels: number) => Pixels>> = {
  png: async () => (await import('./decode-png.ts')).decodePng,
  jpeg: async () => (await import('./decode-jpeg.ts')).decodeJpeg,
  webp: async () => (await import('./decode-webp.ts')).loadWebpDecoder(),
}

export function imageTypeOf(bytes: Uint8Array): ImageType | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 12))
  return (Object.keys(SIGNATURES) as ImageType[]).find((type) => SIGNATURES[type].test(start))
}

/** Rejects with an `UnreadableImage` if it cannot. */
export async function decodeImage(bytes: Uint8Array, maxPixels?: number): Promise<Pixels> {
  return (await decoderFor([bytes]))(bytes, maxPixels)
}

/** Loads only the codecs that these images need, so that a synchronous job can decode them one at a time. */
export async function decoderFor(images: Uint8Array[]): Promise<Decode> {
  const types = [...new Set(images.flatMap((bytes) => imageTypeOf(bytes) ?? []))]
  const decoders = await Promise.all(types.map((type) => DECODERS[type]()))
  return (bytes, maxPixels = MAX_PIXELS) => {
    const decode = decoders[types.indexOf(imageTypeOf(bytes) as ImageType)]
    if (!decode) throw new UnreadableImage('not a PNG, JPEG or WebP')
    try {
      return decode(bytes, maxPixels)
    } catch (error) {
      throw error instanceof UnreadableImage ? error : new UnreadableImage(DAMAGED)
    }
  }
}
