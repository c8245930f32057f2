import decoder from '#wasm/decoder'
import encoder from '#wasm/encoder'
import type { Address, ArenaExports, Handle } from './exports.ts'
import { type JobRunner, jobRunner } from './instance.ts'

/** What assembly/modules/encoder.ts exports. */
interface EncoderExports extends ArenaExports {
  encodeRings(
    xy: Address,
    pointCount: number,
    ringEnds: Address,
    ringCount: number,
    factor: number,
    continuesRing: boolean,
    out: Address,
  ): Address
  encodeFlexValues(
    values: Address,
    count: number,
    columns: number,
    factors: Address,
    totals: Address,
    alphabet: Address,
    out: Address,
  ): Address
}

/** What assembly/modules/decoder.ts exports. */
interface DecoderExports extends ArenaExports {
  createDecoder(text: Address, end: Address): Handle<'decoder'>
  decodeBatch(decoder: Handle<'decoder'>, factor: number, out: Address, enough: number, ringEnds: Address): number
  decodeFlexValues(
    text: Address,
    end: Address,
    columns: number,
    factors: Address,
    totals: Address,
    chunkOf: Address,
    out: Address,
    capacity: number,
  ): number
}

// The marks let a bundler leave out the one that is not used.
export const withEncoder: JobRunner<EncoderExports> = /* @__PURE__ */ jobRunner(encoder)
export const withDecoder: JobRunner<DecoderExports> = /* @__PURE__ */ jobRunner(decoder)
