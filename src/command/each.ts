// What `url --each` and `image --each` share: a result for each feature, and a list of them as CSV.
import {
  type Feature,
  featureAt,
  type Model,
  nameOf,
  propertyNames,
  propertyOf,
  quote,
  read,
  rowPieces,
  unlessRefused,
  ZetlandError,
} from '../library.ts'
import { inFlagTerms, warn } from './messages.ts'
import { print } from './output.ts'
import { ProgressBar } from './progress.ts'
import { Crew, type Job } from './threads.ts'

const MAX_WARNINGS = 20
const SAMPLE_POINTS = 100
const BATCH_LENGTH = 16 * 1024

export interface EachSetup<Options> {
  model: Model
  options: Options
}

/** A feature that failed has a `failure` instead of a `value`. */
export interface Outcome<Value> {
  value?: Value
  failure?: { code: string; message: string }
  warnings: string[]
}

export type EachJob<Options, Value> = Job<EachSetup<Options>, number, Outcome<Value>>

/** What `maker` gives is called with each feature as a model of its own. */
export function eachJob<Options, Value extends { warnings: string[] }>(
  name: string,
  maker: (options: Options) => (alone: Model) => Value | Promise<Value>,
): EachJob<Options, Value> {
  return {
    name,
    start({ model, options }) {
      // Reading gives back the way to longitude and latitude, which cannot be copied to a thread.
      const whole = read(model)
      const make = maker(options)
      return async (index) => {
        try {
          const value = await make(featureAt(whole, index).alone)
          return { value, warnings: value.warnings }
        } catch (error) {
          if (!(error instanceof ZetlandError)) throw error
          return { failure: { code: error.code, message: error.message }, warnings: [] }
        }
      }
    },
  }
}

export interface Run<Options, Value> extends EachSetup<Options> {
  job: EachJob<Options, Value>
  indexes: number[]
  threads?: number
  showsProgress: boolean
  /** Gives what to print for the feature. */
  deliver(index: number, outcome: Outcome<Value>): Promise<Iterable<string>>
}

/** A feature that fails is reported, and the rest go on. It then throws, for the sake of the exit code. */
export async function runEach<Options, Value>(run: Run<Options, Value>): Promise<void> {
  const { job, model, options, indexes } = run
  model.warnings.forEach(warn)
  const setup = { model: { ...model, warnings: [] }, options }
  const crew = new Crew(job, setup, run.threads, () => ({ options, model: copyable(setup.model) }))
  const bar = new ProgressBar()
  const firstWith = new Map<string, { index: number; count: number }>()
  let [done, failures, unshown, text] = [0, 0, 0, '']
  try {
    for await (const outcome of crew.map(indexes)) {
      const index = indexes[done++]
      for (const piece of await run.deliver(index, outcome)) {
        text += piece
        if (text.length < BATCH_LENGTH) continue
        await print([text], false)
        text = ''
      }
      for (const warning of outcome.warnings) {
        const seen = firstWith.get(warning)
        if (seen) seen.count++
        else if (firstWith.size < MAX_WARNINGS) firstWith.set(warning, { index, count: 1 })
        else unshown++
      }
      if (outcome.failure) {
        failures++
        bar.clear()
        console.error(`error: ${labelOf(model.features[index], index)}: ${inFlagTerms(outcome.failure.message)}`)
      }
      if (run.showsProgress) bar.show(done / indexes.length, `${done} of ${indexes.length}`)
    }
  } finally {
    crew.stop()
    bar.clear()
  }
  await print([text], false)
  for (const [warning, { index, count }] of firstWith)
    warn(`${labelOf(model.features[index], index)}${count > 1 ? ` and ${count - 1} more` : ''}: ${warning}`)
  if (unshown > 0) warn(`Left out ${unshown} more warnings.`)
  if (failures > 0) throw new ZetlandError('nothing-to-draw', `${failures} of ${indexes.length} features have no map.`)
}

/** Without its way to longitude and latitude, if a thread will find the same way by the system's code. */
function copyable(model: Model): Model {
  const bare = { ...model, reprojection: undefined }
  const [own, found] = [model, read(bare)].map(({ reprojection }) =>
    unlessRefused(() => {
      const xy = model.xy.slice(0, SAMPLE_POINTS * 2)
      reprojection?.(xy, () => undefined)
      return xy.join()
    }),
  )
  return own === found ? bare : model
}

function labelOf(feature: Feature, index: number): string {
  const name = nameOf(feature) ?? feature.id
  return `feature ${index}${name === undefined ? '' : ` (${quote(name)})`}`
}

/** Prints the header of a table of the features with one more column, and gives a way to make its rows. */
export async function startList(
  model: Model,
  last: string,
): Promise<(index: number, cell?: string) => Iterable<string>> {
  const names = propertyNames(model)
  const hasIds = model.features.some(({ id }) => id !== undefined)
  const own = [...(hasIds ? ['id'] : []), last]
  const taken = new Set([...names, ...own].map((name) => name.toLowerCase()))
  const header = names.map((name) => {
    let count = 2
    while (taken.has(`${name}_${count}`.toLowerCase())) count++
    return own.includes(name.toLowerCase()) ? `${name}_${count}` : name
  })
  await print(rowPieces([...own.slice(0, -1), ...header, last]))
  return (index, cell) => {
    const feature = model.features[index]
    return rowPieces([...(hasIds ? [feature.id] : []), ...names.map((name) => propertyOf(feature, name)), cell])
  }
}
