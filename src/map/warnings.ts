import type { Warn } from '../geometry/model.ts'

const MAX_WARNINGS = 20

/** Each feature may have its own fault, so `warn` keeps only the first few, and each once. */
export function collectWarnings(earlier: string[]): { warnings: Set<string>; warn: Warn } {
  const warnings = new Set(earlier)
  return { warnings, warn: (message) => warnings.size < MAX_WARNINGS && warnings.add(message) }
}
