import wasm from '#wasm/codec'
import type { Address, ArenaExports, Handle } from './exports.ts'
import { type Instance, type JobRunner, jobRunner } from './instance.ts'

/** What assembly/modules/codec.ts exports. */
interface CodecExports extends ArenaExports {
  encodeRings(
    xy: Address,
    pointCount: number,
    ringEnds: Address,
    ringCount: number,
    factor: number,
    continuesRing: boolean,
    out: Address,
  ): Address
  createDecoder(text: Address, end: Address): Handle<'decoder'>
  decodeBatch(decoder: Handle<'decoder'>, factor: number, out: Address, enough: number, ringEnds: Address): number

  encodeFlexValues(
    values: Address,
    count: number,
    columns: number,
    factors: Address,
    totals: Address,
    alphabet: Address,
    out: Address,
  ): Address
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

export type Codec = Instance<CodecExports>

export const withCodec: JobRunner<CodecExports> = jobRunner(wasm)
