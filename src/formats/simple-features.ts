// What the writers of WKT and WKB, two spellings of the Simple Features standard, have in common.

import { collectionOf, type Geometry, type Model, pointsOf, type Warn } from '../geometry/model.ts'
import { boundsOf } from '../geometry/planar.ts'
import { isLngLat, WGS84 } from '../geometry/reference-system.ts'
import { counted } from '../wording.ts'
import type { EncodeOptions } from './format.ts'

/** One geometry for each feature, and at least one. */
export function featureGeometries(model: Model, warn: Warn): Geometry[] {
  const nothing = collectionOf([], 0, 0)
  const without = model.features.filter((feature) => !feature.geometry).length
  if (without > 0) warn(`Wrote ${counted(without, 'feature')} with no geometry as GEOMETRYCOLLECTION EMPTY.`)
  const geometries = model.features.map((feature) => feature.geometry ?? nothing)
  warnOfGaps(model, geometries, warn)
  return geometries.length > 0 ? geometries : [nothing]
}

/** The standard has no way to leave out one point's height or measure. */
export function warnOfGaps(model: Model, geometries: Geometry[], warn: Warn): void {
  const hasGap = (values: Float64Array | undefined, { firstPart, endPart }: Geometry): boolean =>
    !!values?.subarray(...pointsOf(model, firstPart, endPart)).some(Number.isNaN)
  if (geometries.some((each) => (each.hasZ && hasGap(model.z, each)) || (each.hasM && hasGap(model.m, each)))) {
    warn('Some points had no height or measure where others of their geometry did; they were given 0.')
  }
}

/** A collection's members must all have its dimensions. */
export function membersOf({ geometries = [], hasZ, hasM }: Geometry): Geometry[] {
  return geometries.map((member) => ({ ...member, hasZ, hasM }))
}

/** Coordinates with no stated system are taken for WGS 84 if they could be. 0 means none. */
export function sridToWrite(model: Model, { srid }: EncodeOptions): number {
  if (srid === 0) return 0
  return model.srid ?? srid ?? (!model.reprojection && isLngLat(boundsOf(model.xy)) ? WGS84 : 0)
}
