import type { Span } from '../../geometry/model.ts'
import { roundTo } from '../../geometry/rounding.ts'

const POINTS_PER_PIECE = 1024
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

/** Stricter than Number(), which takes "", "0x10" and "Infinity". */
export function parseDecimal(text: string): number | undefined {
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN
  return Number.isFinite(value) ? value : undefined
}

/** The shortest text that reads back the same. Small values get no exponent, which GPX forbids. */
export function formatNumber(value: number, digits?: number): string {
  const rounded = roundTo(value, digits)
  if (rounded === 0 || Math.abs(rounded) >= 1e-6) return String(rounded)
  const [mantissa, exponent] = Math.abs(rounded).toExponential().split('e')
  return `${rounded < 0 ? '-' : ''}0.${'0'.repeat(-Number(exponent) - 1)}${mantissa.replace('.', '')}`
}

export function* joinPoints([start, end]: Span, format: (point: number) => string, glue: string): Generator<string> {
  for (let from = start; from < end; from += POINTS_PER_PIECE) {
    const texts: string[] = from > start ? [''] : []
    for (let point = from; point < Math.min(end, from + POINTS_PER_PIECE); point++) texts.push(format(point))
    yield texts.join(glue)
  }
}
