import { defaultOptions } from '@jsquash/webp/meta.js'
import { webpEncoder } from '../../kernel/webp-encoder.ts'
import type { Pixels } from './pixels.ts'

/** For a street map, it takes half the time of libwebp's usual 4, for 3% more bytes. */
const METHOD = 2

export async function loadWebpEncoder(): Promise<(pixels: Pixels, quality: number) => Uint8Array<ArrayBuffer>> {
  const libwebp = await webpEncoder()
  return ({ width, height, rgba }, quality) => {
    const options = { ...defaultOptions, quality, method: METHOD }
    const bytes = libwebp.encode(rgba as Uint8Array<ArrayBuffer>, width, height, options)
    if (!bytes) throw new Error('libwebp could not encode the image')
    return bytes as Uint8Array<ArrayBuffer>
  }
}
