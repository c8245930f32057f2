// One job of the rasteriser: its work budget, and the checks that turn misuse of its memory into errors.
import wasm from '#wasm/image'
import { ZetlandError } from '../errors.ts'
import type { ImageExports } from './image-exports.ts'
import { type Instance, jobRunner } from './instance.ts'

const ADVICE = 'Ask for a smaller size or scale, or draw it with the library or the command.'

const withRasteriser = jobRunner<ImageExports>(wasm)

/** What is made in a scope is freed when it closes. */
export interface Scope {
  isOpen: boolean
}

/** `size` is in pixels, or in bytes to be decoded. */
export function withImageJob<T>(maxWork: number, size: number, run: (job: ImageJob) => T): T {
  return withRasteriser((instance) => {
    const job = new ImageJob(instance, maxWork)
    return job.scoped(() => run(job))
  }, size)
}

export class ImageJob {
  readonly instance: Instance<ImageExports>
  readonly exports: ImageExports
  /** In about nanoseconds. */
  workLeft: number
  #scope: Scope = { isOpen: false }
  #isTracing = false

  constructor(instance: Instance<ImageExports>, maxWork: number) {
    this.instance = instance
    this.exports = instance.exports
    this.workLeft = maxWork
  }

  currentScope(): Scope {
    this.check(this.#scope)
    return this.#scope
  }

  /** Throws unless what was made in this scope may be used now. */
  check(scope: Scope): void {
    if (!scope.isOpen) throw new Error('A canvas or painter was used after the job or scope that made it had ended.')
    if (this.#isTracing)
      throw new Error('Only the pen may be used inside draw(). Make or use a canvas before or after.')
  }

  scoped<T>(run: () => T): T {
    const outer = this.#scope
    if (this.#isTracing) this.check(outer)
    const scope = { isOpen: true }
    this.#scope = scope
    try {
      return this.instance.scoped(run)
    } finally {
      scope.isOpen = false
      this.#scope = outer
    }
  }

  get isTracing(): boolean {
    return this.#isTracing
  }

  /** A drawing grows at the top of the arena, so nothing else may be allocated meanwhile. */
  tracing(run: () => void): void {
    this.#isTracing = true
    try {
      run()
    } finally {
      this.#isTracing = false
    }
  }

  spend(work: number, cause = 'The shapes overlap too many times'): void {
    this.workLeft -= work
    if (this.workLeft < 0) throw new ZetlandError('too-large', `${cause} to draw here. ${ADVICE}`)
  }
}
