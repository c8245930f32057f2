import { discard } from '../buffers.ts'
import { ModelBuilder } from '../geometry/builder.ts'
import { isModel, type Model } from '../geometry/model.ts'
import { selectFeature } from '../geometry/select.ts'
import { dropIdleInstances } from '../kernel/instance.ts'
import { Limits, MB } from '../limits.ts'
import { buildModel } from './build.ts'
import type { ReaderOptions } from './format.ts'
import { chooseReader } from './sniff.ts'
import { inSystemAskedFor, withGivenSystem } from './stated-system.ts'
import { withArrangement, withColumns } from './table/column-options.ts'

/** A zip of this size can be at the limit once it is unzipped. */
const LARGE_BYTES = 4 * MB

/** Text, a file's bytes (gzipped or not), parsed GeoJSON or Esri JSON, or what `read` gave. */
export type Input = string | Uint8Array | ArrayBuffer | Model | object

export function readModel(input: Input, options: ReaderOptions): Model {
  // The same options may come again with the model that they gave, whose coordinates `srid` no longer describes.
  const isSettled = isModel(input) && options.toSrid !== undefined && input.srid === options.toSrid
  const placed = isSettled ? input : withGivenSystem(isModel(input) ? input : readFile(input, options), options)
  // The properties of an object that was passed in are still its owner's.
  const isSpare = typeof input === 'string' || input instanceof ArrayBuffer || ArrayBuffer.isView(input)
  const whole = withColumns(placed, options, isSpare)
  const model = inSystemAskedFor(options.feature === undefined ? whole : selectFeature(whole, options.feature), options)
  if (!isModel(input) && model.xy.buffer !== whole.xy.buffer) discard(whole.xy)
  return options.maxPoints ? { ...model, maxPoints: options.maxPoints } : model
}

function readFile(input: Input, options: ReaderOptions): Model {
  const isServed = options.isSent || options.isStored
  if (isServed && ArrayBuffer.isView(input) && input.byteLength > LARGE_BYTES) dropIdleInstances()
  const builder = new ModelBuilder(new Limits(options))
  const model = buildModel(input, options, chooseReader, builder)
  return builder.isArranged ? model : withArrangement(model, options)
}
