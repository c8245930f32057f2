// Shares a list of tasks between this thread and others, and gives the results in order, the same as from one.
import { EventEmitter, once } from 'node:events'
import { realpathSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { setImmediate } from 'node:timers/promises'
import { debuglog } from 'node:util'
import { type MessagePort, parentPort, Worker, workerData } from 'node:worker_threads'
import { ZetlandError } from '../library.ts'

/** A thread takes a while to start, and then runs slowly until its code is compiled. It pays only on longer jobs. */
const START = { afterMs: 40, withMsLeft: 1000 }
/** Long enough to be worth a message, and short enough for an interruption to be heard. */
const BATCH_MS = 20
/** Given to a thread before it has answered, so that it need not wait while this one is busy. */
const BATCHES_AHEAD = 3
/** Results that wait for an earlier one take memory. */
const MAX_WAITING = 64
const THREADS = { usual: 8, most: 64 }

const debug = debuglog('zetland')

export const THREADS_FLAG = ['--threads <count>', 'How many to work on. Default: one for each core, up to 8.'] as const

/** `Setup`, `Task` and `Result` are copied between threads. A result may not depend on the tasks before. */
export interface Job<Setup, Task, Result> {
  name: string
  start(setup: Setup): (task: Task) => Result | Promise<Result>
}

interface Batch<Task, Result> {
  tasks: Task[]
  /** Null if its thread could not do it. This one then does, and so meets any error itself. */
  results?: Result[] | null
}

interface Helper<Task, Result> {
  worker: Worker
  isReady: boolean
  batches: Batch<Task, Result>[]
  done: number
}

export function threadsOf(given: unknown): number | undefined {
  if (given === undefined) return undefined
  const count = Number(given)
  if (Number.isInteger(count) && count >= 1 && count <= THREADS.most) return count
  throw new ZetlandError('bad-option', `--threads is "${given}"; expected a whole number from 1 to ${THREADS.most}.`)
}

export class Crew<Setup, Task, Result> {
  readonly #name: string
  readonly #run: (task: Task) => Result | Promise<Result>
  readonly #copy: () => Setup
  readonly #threads?: number
  #helpers?: Helper<Task, Result>[]
  /** Told when a thread has answered or ended. */
  readonly #news = new EventEmitter()
  #batchSize = 1
  #busyMs = 0
  #done = 0

  /** `copy` gives the setup for other threads. Without a count of `threads`, they start only if the work is long. */
  constructor(job: Job<Setup, Task, Result>, setup: Setup, threads?: number, copy = (): Setup => setup) {
    this.#name = job.name
    this.#run = job.start(setup)
    this.#copy = copy
    this.#threads = threads
  }

  /** `later` is about how many tasks other calls will have. */
  async *map(tasks: Task[], later = 0): AsyncGenerator<Result> {
    const waiting: Batch<Task, Result>[] = []
    let next = 0
    const hasMore = (): boolean => next < tasks.length && waiting.length < MAX_WAITING
    const take = (): Batch<Task, Result> => {
      // Smaller towards the end, so that the threads finish together.
      const share = Math.ceil((tasks.length - next) / (1 + (this.#helpers?.length ?? 0) * BATCHES_AHEAD * 2))
      const batch = { tasks: tasks.slice(next, next + Math.min(this.#batchSize, share)) }
      next += batch.tasks.length
      return waiting[waiting.push(batch) - 1]
    }
    while (next < tasks.length || waiting.length > 0) {
      const msInAll = this.#busyMs + ((tasks.length - next + later) * BATCH_MS) / this.#batchSize
      const isLong = this.#busyMs > START.afterMs && msInAll > START.afterMs + START.withMsLeft
      if (hasMore() && (this.#threads || isLong)) this.#helpers ??= this.#startHelpers()
      for (const { worker, isReady, batches } of this.#helpers ?? []) {
        while (isReady && batches.length < BATCHES_AHEAD && hasMore())
          worker.postMessage(batches[batches.push(take()) - 1].tasks)
      }
      const [first] = waiting
      if (first?.results) yield* waiting.shift()?.results ?? []
      else if (first?.results === null) await this.#doHere(first)
      else if (hasMore()) await this.#doHere(take())
      else await once(this.#news, 'news')
    }
  }

  stop(): void {
    debug('tasks for each thread: %s', [this.#done, ...(this.#helpers ?? []).map(({ done }) => done)].join())
    for (const { worker } of this.#helpers ?? []) void worker.terminate()
  }

  async #doHere(batch: Batch<Task, Result>): Promise<void> {
    const start = performance.now()
    batch.results = await runAll(this.#run, batch.tasks)
    const took = performance.now() - start
    this.#busyMs += took
    this.#done += batch.tasks.length
    this.#batchSize = Math.ceil(Math.min(this.#batchSize * 2, (batch.tasks.length * BATCH_MS) / (took + 0.01)))
    await setImmediate()
  }

  #startHelpers(): Helper<Task, Result>[] {
    const count = (this.#threads ?? Math.min(availableParallelism(), THREADS.usual)) - 1
    try {
      const workerData = count > 0 && { name: this.#name, setup: this.#copy() }
      return Array.from({ length: count }, () =>
        this.#listenTo(new Worker(realpathSync(process.argv[1]), { workerData })),
      )
    } catch (error) {
      // As when a coordinate system has no code, and so is only a function.
      debug('no threads: %s', error)
      return []
    }
  }

  #listenTo(worker: Worker): Helper<Task, Result> {
    const helper: Helper<Task, Result> = { worker, isReady: !!this.#threads, batches: [], done: 0 }
    worker.on('message', (results: Result[] | null | 'ready') => {
      if (results === 'ready') helper.isReady = true
      else Object.assign(helper.batches.shift() ?? {}, { results })
      if (Array.isArray(results)) helper.done += results.length
      this.#news.emit('news')
    })
    worker.on('error', (error) => debug('a thread failed: %s', error))
    worker.on('exit', () => {
      helper.isReady = false
      for (const batch of helper.batches.splice(0)) batch.results = null
      this.#news.emit('news')
    })
    return helper
  }
}

/** What the command does when it is started as one of a crew. */
export function help(jobs: Job<never, never, unknown>[]): void {
  const port = parentPort as MessagePort
  const run = (jobs.find(({ name }) => name === workerData.name) as (typeof jobs)[0]).start(workerData.setup as never)
  let turn = Promise.resolve()
  port.on('message', (tasks: never[]) => {
    turn = turn.then(async () => port.postMessage(await runAll(run, tasks).catch(() => null)))
  })
  port.postMessage('ready')
}

async function runAll<Task, Result>(run: (task: Task) => Result | Promise<Result>, tasks: Task[]): Promise<Result[]> {
  const results: Result[] = []
  for (const task of tasks) results.push(await run(task))
  return results
}
