// The read options that work on a model's properties, whatever format it came in.
import { discard } from '../../buffers.ts'
import type { Model } from '../../geometry/model.ts'
import type { ReaderOptions } from '../format.ts'
import { arrangeFeatures } from './arrange.ts'
import { joinTable } from './join.ts'
import { readNumbers } from './numeric.ts'
import { withOwnFeatures } from './properties.ts'

/** For a model that has just been read, whose arrays are given up. */
export function withArrangement(model: Model, options: ReaderOptions): Model {
  if (options.groupBy === undefined && options.orderBy === undefined) return model
  const arranged = arrangeFeatures(model, options, (message) => model.warnings.push(message))
  if (arranged !== model) [model.xy, model.z, model.m].forEach(discard)
  return arranged
}

/** Applies `join` and `numeric`, which may be done again to the result. Features that are `isSpare` are changed. */
export function withColumns(source: Model, options: ReaderOptions, isSpare: boolean): Model {
  const { join, joinOn, numeric } = options
  if ((join ?? joinOn ?? numeric) === undefined) return source
  const model = isSpare ? source : withOwnFeatures(source)
  const warnings = new Set(model.warnings)
  const warn = (message: string): void => void warnings.add(message)
  const joined = (join ?? joinOn) === undefined ? undefined : joinTable(model, options, warn)
  if (numeric) {
    readNumbers(
      model,
      String(numeric),
      (name) => (joined?.names.has(name) ? joined.mark : (model.decimalMark ?? '.')),
      warn,
    )
  }
  return { ...model, warnings: [...warnings] }
}
