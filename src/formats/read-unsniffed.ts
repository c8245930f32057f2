// Reading for callers that know their format, and so need not carry every other.
import { ModelBuilder } from '../geometry/builder.ts'
import type { Model } from '../geometry/model.ts'
import { Limits } from '../limits.ts'
import { buildModel, type Chooser } from './build.ts'
import type { ReadOptions } from './format.ts'
import { readJson } from './json/read.ts'
import { startOf } from './signatures.ts'
import { wktUnlessTable } from './table/sniff.ts'

export interface JsonOrWktOptions extends Pick<ReadOptions, 'as' | 'axis'> {
  from?: 'wkt' | 'geojson'
}

const chooseJsonOrWkt: Chooser = (bytes, options) => {
  const { head } = startOf(bytes)
  return options.from === 'wkt' ? wktUnlessTable(bytes, head, options) : readJson
}

/** What `read` gives, for JSON that is already parsed. */
export function readParsed(value: object, options: JsonOrWktOptions = {}): Model {
  return buildModel(value, options, chooseJsonOrWkt)
}

/** For the Wicket-compatible class, which writes an open ring back as it was. Nothing else may be given such a model. */
export function readKeepingOpenRings(input: string | object, options: JsonOrWktOptions): Model {
  const builder = new ModelBuilder(new Limits())
  builder.openRings = 'keep'
  return buildModel(input, options, chooseJsonOrWkt, builder)
}
