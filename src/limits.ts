import { ZetlandError } from './errors.ts'

export const LIMITS = {
  /** After unzipping. */
  bytes: 25 * 1024 * 1024,
  points: 1_000_000,
  features: 100_000,
  depth: 64,
  /** Property values in all. Each costs far more in memory than in text, so the byte limit alone does not bound them. */
  propertyValues: 2_000_000,
} as const

export function checkSize(bytes: number): void {
  if (bytes <= LIMITS.bytes) return
  throw new ZetlandError('too-large', 'The input is larger than 25 MB (after any unzipping). Split it, or cut digits.')
}

export function checkPoints(count: number, noun = 'points'): void {
  if (count <= LIMITS.points) return
  throw new ZetlandError('too-many-points', `The input has more than 1,000,000 ${noun}. Split it into smaller files.`)
}

export function checkFeatures(count: number, advice = 'Split it into smaller files.'): void {
  if (count <= LIMITS.features) return
  throw new ZetlandError('too-many-features', `The input has more than 100,000 features or members. ${advice}`)
}

export function checkDepth(depth: number): void {
  if (depth <= LIMITS.depth) return
  throw new ZetlandError('too-deep', 'The input nests more than 64 deep. Flatten it.')
}

export function checkPropertyValues(count: number): void {
  if (count <= LIMITS.propertyValues) return
  throw new ZetlandError('too-large', 'The input has more than 2,000,000 property values. Leave some properties out.')
}
