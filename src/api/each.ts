// A result for each feature of an input that is read once.
import { ZetlandError } from '../errors.ts'
import type { ReadOptions } from '../formats/format.ts'
import { type Input, readModel } from '../formats/read.ts'
import type { Feature, Model, Properties } from '../geometry/model.ts'
import { findFeature, isolate } from '../geometry/select.ts'

/** Which feature a result is for. */
export interface FeatureKey {
  /** Its place in the input, from 0. */
  index: number
  id?: string | number
  properties: Properties
}

/** A feature that could not be shown. */
export interface FeatureFailure extends FeatureKey {
  error: ZetlandError
  warnings: string[]
}

export interface Features {
  model: Model
  /** All, or the one that `feature` names. */
  indexes: number[]
}

export function readFeatures(input: Input, { feature, ...options }: ReadOptions): Features {
  const model = readModel(input, options)
  if (feature === undefined) return { model, indexes: [...model.features.keys()] }
  const { index, warning } = findFeature(model, feature)
  return { model: warning ? { ...model, warnings: [...model.warnings, warning] } : model, indexes: [index] }
}

/** The feature as a model of its own, and what its result says about it. */
export function featureAt(model: Model, index: number): { alone: Model; key: FeatureKey } {
  return { alone: isolate(model, index), key: keyOf(model.features[index], index) }
}

export function keyOf({ id, properties }: Feature, index: number): FeatureKey {
  return { index, ...(id !== undefined && { id }), properties: properties ?? {} }
}

/** Throws on any error that is not about the feature. */
export function failureOf(key: FeatureKey, { warnings }: Model, error: unknown): FeatureFailure {
  if (!(error instanceof ZetlandError)) throw error
  return { ...key, error, warnings }
}
