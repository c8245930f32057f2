// Small reference pictures, each of which pins one behaviour. `npm run test:pictures` redraws them all.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect } from 'vitest'
import { pixelsOf } from './pixels.ts'

/** In each channel. It allows for rounding, and for nothing that could be seen. */
const TOLERANCE = 6

/** Compares colour and opacity with test/pictures/NAME.png. What differs is saved in build/pictures, to be looked at. */
export function expectPicture(name: string, png: Uint8Array) {
  const reference = `test/pictures/${name}.png`
  const different = existsSync(reference) ? countDifferent(pixelsOf(png), pixelsOf(readFileSync(reference))) : Infinity
  if (different === 0) return
  const path = process.env.REDRAW_PICTURES ? reference : `build/pictures/${name}.png`
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, png)
  if (path !== reference) expect(different, `Pixels of ${path} that are not as in ${reference}`).toBe(0)
}

export function countDifferent(a: ReturnType<typeof pixelsOf>, b: ReturnType<typeof pixelsOf>) {
  if (a.width !== b.width || a.height !== b.height) return Infinity
  // A colour counts only as far as it is opaque.
  const seen = (rgba: Uint8Array, at: number) => (at % 4 === 3 ? rgba[at] : (rgba[at] * rgba[at | 3]) / 255)
  let count = 0
  for (let at = 0; at < a.rgba.length; at += 4)
    count += Number(
      [at, at + 1, at + 2, at + 3].some((each) => Math.abs(seen(a.rgba, each) - seen(b.rgba, each)) > TOLERANCE),
    )
  return count
}
