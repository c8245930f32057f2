import { decode } from 'jpeg-js'
import type { Pixels } from './pixels.ts'

/** What the decoder counts for each pixel, at most. */
const WORKING_BYTES = 32

export function decodeJpeg(bytes: Uint8Array, maxPixels: number): Pixels {
  const limits = { maxResolutionInMP: maxPixels / 1e6, maxMemoryUsageInMB: 1 + (maxPixels * WORKING_BYTES) / 1e6 }
  const { width, height, data } = decode(bytes, { useTArray: true, tolerantDecoding: false, ...limits })
  if (data.length === 0) throw new RangeError('It has no pixels')
  return { width, height, rgba: data }
}
