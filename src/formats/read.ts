import { discard } from '../buffers.ts'
import { isModel, type Model } from '../geometry/model.ts'
import { selectFeature } from '../geometry/select.ts'
import { buildModel } from './build.ts'
import type { ReaderOptions } from './format.ts'
import { chooseReader } from './sniff.ts'
import { inSystemAskedFor, withGivenSystem } from './stated-system.ts'

/** Text, a file's bytes (gzipped or not), parsed GeoJSON or Esri JSON, or what `read` gave. */
export type Input = string | Uint8Array | ArrayBuffer | Model | object

export function readModel(input: Input, options: ReaderOptions): Model {
  // The same options may come again with the model that they gave, whose coordinates `srid` no longer describes.
  const isSettled = isModel(input) && options.toSrid !== undefined && input.srid === options.toSrid
  const whole = isSettled
    ? input
    : withGivenSystem(isModel(input) ? input : buildModel(input, options, chooseReader), options)
  const model = inSystemAskedFor(options.feature === undefined ? whole : selectFeature(whole, options.feature), options)
  if (!isModel(input) && model.xy.buffer !== whole.xy.buffer) discard(whole.xy)
  return options.maxPoints ? { ...model, maxPoints: options.maxPoints } : model
}
