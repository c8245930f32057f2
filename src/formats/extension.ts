// The seam to `zetland/gis`. Its readers are handed in, never imported, so that `zetland` does not carry them.
import { ZetlandError } from '../errors.ts'
import type { Reprojection } from '../geometry/model.ts'
import type { Reader, ReaderOptions } from './format.ts'
import type { JsonContext } from './json/context.ts'
import type { JsonObject } from './json/cursor.ts'

export interface KnownSystem {
  srid?: number
  reprojection: Reprojection
  /** Whether its authority lists the northing or latitude first. */
  isNorthFirst?: boolean
}

export interface Gis {
  readZip: Reader
  readShp: Reader
  readTcx: Reader
  readTopology(topology: JsonObject, context: JsonContext): void
  /** By its code, or by a name or well-known text. */
  findSystem(system: number | string): KnownSystem | undefined
}

/** `what` the input is, for the refusal. */
export function gisFor(what: string, { gis }: ReaderOptions): Gis {
  if (gis) return gis
  const advice = 'Read it with the read function of "zetland/gis", or convert it with ogr2ogr.'
  throw new ZetlandError('unsupported-format', `The input is ${what}. ${advice}`)
}
