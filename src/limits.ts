import { ZetlandError } from './errors.ts'

export const MB = 1024 * 1024

/** What a Worker has the memory for. */
export const LIMITS = {
  /** After unzipping. */
  bytes: 25 * MB,
  points: 1_000_000,
  features: 100_000,
  depth: 64,
  /** Property values in all. Each costs far more in memory than in text, so the byte limit alone does not bound them. */
  propertyValues: 2_000_000,
  /** One value, such as a name or a cell. While it is decoded, it is in memory several times over. */
  textLength: 10 * MB,
  /** Different names of members, properties or elements. Each costs far more than its text. */
  names: 100_000,
  /** Of one XML element. */
  attributes: 1000,
  /** For the service alone: a table that is sent to it, and what that is read into. */
  heldBytes: 56 * MB,
  /** For the service alone: a file that is no table, and the texts of its properties. Less is made of it on the way. */
  heldTextBytes: 73 * MB,
} as const

/** No option goes past these: the longest array in Node 20, offsets of 32 bits, and the most entries that a Map holds. */
const CEILINGS = { maxBytes: 4096 * MB, maxPoints: 500_000_000, maxFeatures: 16_000_000 }

const TOO_LONG = /^(Invalid (string|(typed )?array) length|Cannot create a string|Array buffer alloc|\w+ maximum size)/

/** For the library and the command. An HTTP caller cannot give them. */
export interface LimitOptions {
  /** The most bytes of input, after unzipping. 25 MB by default. The limits on properties and text grow with it. */
  maxBytes?: number
  /** A million by default. The number of borders that simplifying keeps shared grows with it. */
  maxPoints?: number
  /** The most features, and the most members of collections. 100,000 by default. */
  maxFeatures?: number
}

/** The limits on one input. */
export class Limits {
  readonly bytes: number
  readonly points: number
  readonly features: number
  /** Styles, names of paths and bad records. Past this they are handled differently, which a lowered limit must not cause. */
  readonly records: number
  /** Whether the file was sent to the service, and so must fit its memory. */
  readonly isSent: boolean
  readonly #propertyValues: number
  /** For the limits that came after shapes could be stored. */
  readonly #scale: number
  #firstInput = 0
  #largestInput = 0

  /** A file that `isStored` was accepted by some release, so no later limit may refuse it. */
  constructor(options: LimitOptions & { isStored?: boolean; isSent?: boolean } = {}) {
    this.bytes = Math.min(options.maxBytes ?? LIMITS.bytes, CEILINGS.maxBytes)
    this.points = Math.min(options.maxPoints ?? LIMITS.points, CEILINGS.maxPoints)
    this.features = Math.min(options.maxFeatures ?? LIMITS.features, CEILINGS.maxFeatures)
    this.records = Math.max(this.features, LIMITS.features)
    const scale = Math.max(1, this.bytes / LIMITS.bytes)
    this.#propertyValues = Math.floor(LIMITS.propertyValues * scale)
    this.#scale = options.isStored ? Infinity : scale
    this.isSent = options.isSent ?? false
  }

  checkSize(bytes: number): void {
    this.#firstInput ||= bytes
    this.#largestInput = Math.max(this.#largestInput, bytes)
    if (bytes <= this.bytes) return
    const size = this.bytes % MB === 0 ? `${grouped(this.bytes / MB)} MB` : `${grouped(this.bytes)} bytes`
    const advice = `Split it, or cut digits${orRaise('maxBytes', this.bytes)}.`
    throw new ZetlandError('too-large', `The input is larger than ${size} (after any unzipping). ${advice}`)
  }

  checkPoints(count: number, noun = 'points'): void {
    if (count <= this.points) return
    const advice = `Split it into smaller files${orRaise('maxPoints', this.points)}.`
    throw new ZetlandError('too-many-points', `The input has more than ${grouped(this.points)} ${noun}. ${advice}`)
  }

  checkFeatures(count: number, remedy = 'Split it into smaller files'): void {
    if (count <= this.features) return
    const advice = `${remedy}${orRaise('maxFeatures', this.features)}.`
    const message = `The input has more than ${grouped(this.features)} features or members. ${advice}`
    throw new ZetlandError('too-many-features', message)
  }

  checkPropertyValues(count: number): void {
    if (count <= this.#propertyValues) return
    const advice = `Leave some properties out${orRaise('maxBytes', this.bytes)}.`
    const message = `The input has more than ${grouped(this.#propertyValues)} property values. ${advice}`
    throw new ZetlandError('too-large', message)
  }

  /** A table is so terse that what is made of it, `held`, can outgrow a Worker within every other limit. */
  checkHeld(held: number): void {
    if (!this.isSent || held + this.#largestInput <= LIMITS.heldBytes) return
    const advice = 'Leave some columns out, split it, or use the command.'
    throw new ZetlandError('too-large', `The table needs more memory than the service has. ${advice}`)
  }

  /** Short texts take up to four times their size in the file. If that was zipped, it is in memory both ways. */
  checkHeldText(held: number): void {
    const zipped = this.#largestInput > this.#firstInput ? this.#firstInput : 0
    if (held + this.#largestInput + zipped <= LIMITS.heldTextBytes) return
    const advice = 'Leave some out, split the file, or use the command.'
    throw new ZetlandError('too-large', `The properties need more memory than the service has. ${advice}`)
  }

  /** Call before the text is decoded, or as it grows. */
  checkText(length: number, what = 'one value'): void {
    this.checkScaled(length, LIMITS.textLength, `characters in ${what}`, 'Shorten it')
  }

  /** For a limit that grows with `maxBytes`, and does not apply to stored shapes. */
  checkScaled(count: number, usual: number, noun: string, remedy: string): void {
    if (count <= usual * this.#scale) return
    const message = `The input has more than ${grouped(Math.floor(usual * this.#scale))} ${noun}.`
    throw new ZetlandError('too-large', `${message} ${remedy}${orRaise('maxBytes', this.bytes)}.`)
  }
}

/**
 * The most pixels, after `scale`, that a Worker has the memory for. libwebp holds two more copies of them, and jpeg-js
 * takes about 24 bytes for each that it writes.
 */
export function servedPixelsFor({ format, quality = 0 }: { format?: string; quality?: number }): number {
  if (format === 'webp') return 3_100_000
  return format === 'jpeg' && quality > 95 ? 2_000_000 : 4_500_000
}

export function checkDepth(depth: number): void {
  if (depth <= LIMITS.depth) return
  throw new ZetlandError('too-deep', 'The input nests more than 64 deep. Flatten it.')
}

/** An error's message, for those who cannot raise a limit. */
export function withoutRaising(message: string): string {
  return message.replace(/, or raise max\w+\.$/, '.')
}

/** Explains a job's failure, if that was for a string, an array or a Map longer than JavaScript allows. */
export function withinJavaScript<T>(what: string, advice: string, job: () => T): T {
  try {
    return job()
  } catch (error) {
    if (error instanceof ZetlandError || !(error instanceof Error && TOO_LONG.test(error.message))) throw error
    throw new ZetlandError('too-large', `${what} is more than JavaScript can hold (${error.message}). ${advice}`)
  }
}

function orRaise(option: keyof LimitOptions, limit: number): string {
  return limit < CEILINGS[option] ? `, or raise ${option}` : ''
}

function grouped(count: number): string {
  return count.toLocaleString('en-US')
}
