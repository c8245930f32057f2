import { withDecoder, withEncoder } from './codec.ts'
import type { Address, ArenaExports } from './exports.ts'
import type { Instance } from './instance.ts'

export const FLEX_ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'

/** Divisible by two and by three, so that a batch holds whole points. */
const BATCH_VALUES = 6144
const MAX_VALUE_CHARS = 13
const CHARS = new TextEncoder().encode(FLEX_ALPHABET)
const CHUNK_OF_CHAR = Uint8Array.from({ length: 256 }, (_, code) => CHARS.indexOf(code))

/** Encodes `count` values, a column for each precision. Gives the index of the value instead if one is too large. */
export function encodeFlexValues(
  count: number,
  valueAt: (index: number) => number,
  precisions: number[],
): string | number {
  return withEncoder((codec) => {
    const { allocate, encodeFlexValues: encodeBatch } = codec.exports
    const [factors, totals] = putColumns(codec, precisions)
    const alphabet = codec.put(CHARS)
    const values = allocate(BATCH_VALUES * 8)
    const out = allocate(BATCH_VALUES * MAX_VALUE_CHARS)
    let text = ''
    for (let from = 0; from < count; from += BATCH_VALUES) {
      const batch = codec.floatsAt(values, Math.min(BATCH_VALUES, count - from))
      for (let index = 0; index < batch.length; index++) batch[index] = valueAt(from + index)
      const end = encodeBatch(values, batch.length, precisions.length, factors, totals, alphabet, out)
      if (end === 0) return from + codec.result(0)
      text += codec.text(out, end)
    }
    return text
  })
}

/** Hands over the values in batches, which are valid only during the call. Gives the offset of a fault, if any. */
export function decodeFlexValues(
  text: string,
  precisions: number[],
  take: (values: Float64Array) => void,
): number | undefined {
  return withDecoder((codec) => {
    const { allocate, decodeFlexValues: decodeBatch } = codec.exports
    const [factors, totals] = putColumns(codec, precisions)
    const chunkOf = codec.put(CHUNK_OF_CHAR)
    const out = allocate(BATCH_VALUES * 8)
    const [start, end] = codec.putText(text)
    for (let at = start; at < end; ) {
      const count = decodeBatch(at, end, precisions.length, factors, totals, chunkOf, out, BATCH_VALUES)
      at = codec.result(0)
      const isStuck = count < BATCH_VALUES && at < end
      if (isStuck || count % precisions.length !== 0) return codec.result(1) - start
      take(codec.floatsAt(out, count))
    }
    return undefined
  })
}

function putColumns(codec: Instance<ArenaExports>, precisions: number[]): [factors: Address, totals: Address] {
  const factors = Float64Array.from(precisions, (precision) => 10 ** precision)
  return [codec.put(factors), codec.put(new Float64Array(precisions.length))]
}
