// The seam to `zetland/gis`. Its readers are handed in, never imported, so that `zetland` does not carry them.
import { ZetlandError } from '../errors.ts'
import type { Gis, ReaderOptions } from './format.ts'

/** `what` the input is, for the refusal. */
export function gisFor(what: string, { gis }: ReaderOptions): Gis {
  if (gis) return gis
  const advice = 'Read it with the read function of "zetland/gis", or convert it with ogr2ogr.'
  throw new ZetlandError('unsupported-format', `The input is ${what}. ${advice}`)
}
