// From the files that are named to one model.
import { normalize } from 'node:path'
import {
  combineModels,
  discard,
  inFile,
  isMapUrl,
  Limits,
  type Model,
  type ReadOptions,
  read,
  ZetlandError,
} from '../library.ts'
import { pathsOf, readInput } from './input.ts'

/** The options that apply to all the files together. `join` is a file. */
export interface ColumnFlags {
  join?: string
  joinOn?: string
  numeric?: string
}

/** Gives null if no file is named, and standard input is empty. */
export async function loadFiles(named: string[], options: ReadOptions, flags: ColumnFlags): Promise<Model | null> {
  const limits = new Limits(options)
  const columns = { ...flags, join: flags.join === undefined ? undefined : await readInput(flags.join, limits) }
  // A pattern such as "wards.*" names a shapefile's other files too.
  const siblings = new Set(named.flatMap((file) => pathsOf(file).slice(1)))
  const files = named.filter((file) => !siblings.has(normalize(file)))
  if (files.length <= 1) {
    const bytes = await readInput(files[0] ?? '-', limits)
    const model = files.length === 0 && bytes.length === 0 ? null : read(bytes, { ...options, ...columns })
    discard(bytes)
    return model
  }

  const models: [string, Model][] = []
  let size = 0
  for (const file of files) {
    const bytes = await readInput(file, limits)
    size += bytes.length
    limits.checkSize(size)
    // An address may hold a key.
    const name = isMapUrl(file) ? `URL ${models.length + 1}` : file
    models.push([name, inFile(name, () => read(bytes, options))])
    discard(bytes)
  }
  const [point, comma] = [undefined, ','].map((mark) => models.find(([, { decimalMark }]) => decimalMark === mark)?.[0])
  if (flags.numeric && point && comma) {
    const message = `--numeric needs one decimal mark, but "${comma}" has commas and "${point}" has points.`
    throw new ZetlandError('ambiguous-input', `${message} Convert each to GeoJSON first.`)
  }
  return read(combineModels(models, options), { ...columns, encoding: options.encoding, maxBytes: options.maxBytes })
}
