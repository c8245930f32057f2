export interface Pixels {
  width: number
  height: number
  /** Not premultiplied. */
  rgba: Uint8Array
}

/** Its message is a few words that can follow a colon. */
export class UnreadableImage extends Error {}

export const DAMAGED = 'a damaged or oversized image'

/** For a decoder to call before it makes room for any pixels. */
export function checkPixels(width: number, height: number, maxPixels: number): void {
  if (!(width * height > 0 && width * height <= maxPixels)) throw new UnreadableImage(DAMAGED)
}
