import { loadModule } from '#kernel-module'
import type { Address, KernelExports } from './exports.ts'

/** WASM memory never shrinks, so an instance that has grown past this is dropped when its job ends. */
const MAX_IDLE_BYTES = 8 * 1024 * 1024

const LARGE_JOB_POINTS = 200_000

const decoder = new TextDecoder()
const encoder = new TextEncoder()

let shared: Kernel | undefined
/** The instance last dropped. Until it is collected, a large job may as well use it as add another. */
let dropped: WeakRef<Kernel> | undefined
let runningJobs = 0

/**
 * Runs a job with the kernel, and frees what it allocated. Jobs may nest.
 * They must be synchronous and return nothing that points into WASM memory: that is what keeps requests apart.
 * `points` is the job's size, if that may be large.
 */
export function withKernel<T>(job: (kernel: Kernel) => T, points = 0): T {
  if (points > LARGE_JOB_POINTS && runningJobs === 0) shared = dropped?.deref() ?? shared
  shared ??= new Kernel()
  const kernel = shared
  const mark = kernel.exports.arenaTop()
  runningJobs++
  try {
    return job(kernel)
  } catch (error) {
    // A trap may have left any state behind.
    if (error instanceof WebAssembly.RuntimeError) shared = dropped = undefined
    throw error
  } finally {
    kernel.exports.release(mark)
    if (--runningJobs === 0 && shared && shared.bytes.length > MAX_IDLE_BYTES) {
      dropped = new WeakRef(shared)
      shared = undefined
    }
  }
}

type NumberArray = Uint8Array | Int32Array | Uint32Array | Float64Array

/** One instance, with views that follow its memory as it grows. Read a view afresh after any allocation. */
export class Kernel {
  readonly exports: KernelExports
  readonly #firstResult: number
  #bytes = new Uint8Array()
  #ints = new Int32Array()
  #floats = new Float64Array()

  constructor() {
    const parseNumber = (start: Address, end: Address): number => Number(this.text(start, end))
    const instance = new WebAssembly.Instance(loadModule(), { number: { parseNumber } })
    this.exports = instance.exports as unknown as KernelExports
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
    const address = this.exports.allocate(values.byteLength)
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
