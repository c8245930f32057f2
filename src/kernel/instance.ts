import { ZetlandError } from '../errors.ts'
import type { Address, ArenaExports } from './exports.ts'
import { bytesOf } from './wasm-text.ts'

/** WASM memory never shrinks, so an instance that has grown past this is dropped when its job ends. */
const MAX_IDLE_BYTES = 8 * 1024 * 1024

const SMALL_BYTES = 1024 * 1024
const LARGE_JOB_POINTS = 200_000
/** See assembly/memory.ts. */
const EXHAUSTED = 0
const OUT_OF_MEMORY = 'The geometry needs more memory than WebAssembly has here, which is 2 GB at most. Split it.'

const decoder = new TextDecoder()
const encoder = new TextEncoder()
const droppers: (() => void)[] = []

/** Makes room for a large input. Each module's idle instance is small, but together they can come to a fifth of a Worker. */
export function dropIdleInstances(): void {
  for (const drop of droppers) drop()
}

/**
 * Runs a job with an instance of a module, and frees what it allocated. A job inside another gets an instance of its own.
 * Jobs must be synchronous and return nothing that points into WASM memory: that is what keeps requests apart.
 * `points` is the job's size, if that may be large.
 */
export type JobRunner<Exports extends ArenaExports> = <T>(job: (instance: Instance<Exports>) => T, points?: number) => T

/** The functions that a module's `number.ts` declares, and leaves to JavaScript. */
type HostFunctions<Exports extends ArenaExports> = (instance: Instance<Exports>) => WebAssembly.ModuleImports

/**
 * `wasm` is what `#wasm/NAME` gives. Workers may not compile WASM from bytes, so there it is a module. Elsewhere it is
 * text, so that no bundler or server needs WASM settings.
 */
export function jobRunner<Exports extends ArenaExports>(
  wasm: string | WebAssembly.Module,
  host?: HostFunctions<Exports>,
): JobRunner<Exports> {
  let compiled: WebAssembly.Module | undefined
  // A job takes its instance away, and gives it back when it ends. So one that is ended where it stands, with no
  // `finally`, leaves nothing behind but garbage.
  let idle: Instance<Exports> | undefined
  /** The instance last dropped. Until it is collected, a large job may as well use it as add another. */
  let dropped: WeakRef<Instance<Exports>> | undefined
  /** A WeakRef holds its target until the caller yields. Until then, adding instances would pile them up in a loop. */
  let isHeld = false
  droppers.push(() => {
    if (idle && idle.bytes.length > SMALL_BYTES) idle = undefined
  })

  return (job, points = 0) => {
    compiled ??= typeof wasm === 'string' ? new WebAssembly.Module(bytesOf(wasm)) : wasm
    const grown = points > LARGE_JOB_POINTS || (isHeld && !idle) ? dropped?.deref() : undefined
    const instance = grown ?? idle ?? new Instance(compiled, host)
    if (grown) dropped = undefined
    else idle = undefined
    const mark = instance.exports.arenaTop()
    let hasTrapped = false
    try {
      return job(instance)
    } catch (error) {
      hasTrapped = error instanceof WebAssembly.RuntimeError
      throw hasTrapped && instance.exports.arenaTop() === EXHAUSTED
        ? new ZetlandError('too-large', OUT_OF_MEMORY)
        : error
    } finally {
      // A trap may have left any state behind.
      if (!hasTrapped) {
        instance.exports.release(mark)
        if (instance.bytes.length <= MAX_IDLE_BYTES) idle = instance
        else {
          dropped = new WeakRef(instance)
          if (!(isHeld && grown)) queueMicrotask(() => (isHeld = false))
          isHeld = true
        }
      }
    }
  }
}

type NumberArray = Uint8Array | Int32Array | Uint32Array | Float64Array

/** One instance, with views that follow its memory as it grows. Read a view afresh after any allocation. */
export class Instance<Exports extends ArenaExports> {
  readonly exports: Exports
  readonly #firstResult: number
  #bytes = new Uint8Array()
  #ints = new Int32Array()
  #floats = new Float64Array()

  constructor(module: WebAssembly.Module, host?: HostFunctions<Exports>) {
    const { sin, cos, asin, exp, log } = Math
    const instance = new WebAssembly.Instance(module, {
      math: { sin, cos, asin, exp, log },
      number: host?.(this) ?? {},
    })
    this.exports = instance.exports as unknown as Exports
    this.#firstResult = this.exports.RESULTS.value / 4
  }

  // Growth detaches the old buffer, which empties its views.
  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.exports.memory.buffer)
    return this.#bytes
  }

  get ints(): Int32Array {
    if (this.#ints.length === 0) this.#ints = new Int32Array(this.exports.memory.buffer)
    return this.#ints
  }

  get floats(): Float64Array {
    if (this.#floats.length === 0) this.#floats = new Float64Array(this.exports.memory.buffer)
    return this.#floats
  }

  /** Frees what `job` allocates. */
  scoped<T>(job: () => T): T {
    const mark = this.exports.arenaTop()
    const result = job()
    this.exports.release(mark)
    return result
  }

  /** One of the further results of the latest call. */
  result(slot: number): number {
    return this.ints[this.#firstResult + slot]
  }

  intsAt(address: Address, count: number): Int32Array {
    return this.ints.subarray(address / 4, address / 4 + count)
  }

  floatsAt(address: Address, count: number): Float64Array {
    return this.floats.subarray(address / 8, address / 8 + count)
  }

  text(start: Address, end: Address): string {
    return decoder.decode(this.bytes.subarray(start, end))
  }

  /** Copies an array into a new block. Asking a small array for its buffer would be slower than the copy. */
  put(values: NumberArray): Address {
    const address = this.exports.allocate(Math.min(values.byteLength, 2 ** 31))
    const view = values instanceof Float64Array ? this.floats : values instanceof Uint8Array ? this.bytes : this.ints
    view.set(values, address / values.BYTES_PER_ELEMENT)
    return address
  }

  /** Copies text that should be ASCII into a new block, followed by sixteen spare bytes. Gives its start and end. */
  putText(text: string): [Address, Address] {
    const room = text.length + 16
    const start = this.exports.allocate(room)
    return [start, start + encoder.encodeInto(text, this.bytes.subarray(start, start + text.length + 4)).written]
  }
}
