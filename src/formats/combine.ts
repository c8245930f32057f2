// Several files, read as one collection.
import { ZetlandError } from '../errors.ts'
import { gatherFeatures } from '../geometry/gather.ts'
import type { Feature, Model } from '../geometry/model.ts'
import { WGS84 } from '../geometry/reference-system.ts'
import { Limits } from '../limits.ts'
import type { ReadOptions } from './format.ts'
import { inSystemAskedFor } from './stated-system.ts'
import { withArrangement } from './table/column-options.ts'

/** Each file's model by its name, as read with these options. Files in different systems are all reprojected. */
export function combineModels(files: [name: string, model: Model][], options: ReadOptions): Model {
  const limits = new Limits(options)
  limits.checkFeatures(files.reduce((sum, [, { features }]) => sum + features.length, 0))
  limits.checkPoints(files.reduce((sum, [, { xy }]) => sum + xy.length / 2, 0))
  const systemOf = ({ srid, reprojection }: Model): unknown => srid ?? reprojection ?? WGS84
  const isMixed = files.some(([, model]) => systemOf(model) !== systemOf(files[0][1]))
  const models = files.map(([name, model]) =>
    inFile(name, () => (isMixed ? inSystemAskedFor(model, { toSrid: WGS84 }) : model)),
  )
  const members = models.flatMap(({ foreignMembers }) => Object.entries(foreignMembers ?? {}))
  const whole: Model = {
    ...models[0],
    ...gatherFeatures(models.flatMap((model) => model.features.map((feature): [Model, Feature] => [model, feature]))),
    container: 'collection',
    foreignMembers: members.length > 0 ? Object.fromEntries(members) : undefined,
    warnings: models.flatMap(({ warnings }, at) =>
      warnings.map((warning) => `${JSON.stringify(files[at][0])}: ${warning}`),
    ),
  }
  // A group, or an order of whole features, runs across the files. The order of a path's points is already spent.
  const { groupBy, orderBy, as } = options
  const sortsFeatures = groupBy === undefined && as !== 'line' && as !== 'polygon'
  return withArrangement(whole, { ...options, orderBy: sortsFeatures ? orderBy : undefined })
}

/** Adds the file's name to what `job` throws. */
export function inFile<T>(name: string, job: () => T): T {
  try {
    return job()
  } catch (error) {
    if (error instanceof ZetlandError) error.message = `${JSON.stringify(name)}: ${error.message}`
    throw error
  }
}
