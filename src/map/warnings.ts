import type { Warn } from '../geometry/model.ts'

const MAX_WARNINGS = 20
const MAX_ALIKE = 3
const LEFT_OUT = 'Further warnings were left out.'

/** Each feature may have its own fault, so `warn` keeps only the first few, and each once. */
export function collectWarnings(earlier: string[]): { warnings: Set<string>; warn: Warn } {
  const warnings = new Set(earlier)
  const warn: Warn = (message) =>
    warnings.add(warnings.size < MAX_WARNINGS || warnings.has(message) ? message : LEFT_OUT)
  return { warnings, warn }
}

/** Passes on only the first few that are alike up to their colon, so that one fault does not crowd out the rest. */
export function fewOfEach(warn: Warn): Warn {
  const kinds = new Map<string, Set<string>>()
  return (message) => {
    const [kind] = message.split(':', 1)
    const alike = kinds.get(kind) ?? new Set()
    if (alike.size < MAX_ALIKE) kinds.set(kind, alike.add(message))
    warn(alike.has(message) ? message : `${kind} in more features too.`)
  }
}
