import type { ReadOptions } from '../formats/format.ts'
import { type Input, readModel } from '../formats/read.ts'
import type { Model } from '../geometry/model.ts'
import { parseOptions } from './options.ts'
import { LIMIT_OPTIONS, READ_OPTIONS } from './schemas.ts'

/**
 * Reads geometry in any supported format, which is sniffed unless `from` names it.
 *
 * @example
 * const model = read('POLYGON((30 10,40 40,20 40,30 10))')
 * model.warnings // what was dropped or repaired
 */
export function read(input: Input, options: ReadOptions = {}): Model {
  return readModel(input, parseOptions(READ_OPTIONS, options))
}

/** Those that say how to read the file. `feature` is left to the job, so that it can report that feature's index. */
export function fileOptionsOf(options: object): ReadOptions {
  const isForFile = (name: string): boolean => (name in READ_OPTIONS || name in LIMIT_OPTIONS) && name !== 'feature'
  return Object.fromEntries(Object.entries(options).filter(([name]) => isForFile(name)))
}
