import type { WebPModule } from '@jsquash/webp/codec/enc/webp_enc.js'
import factory from '@jsquash/webp/codec/enc/webp_enc_simd.js'
import wasm from '#wasm/webp-encoder'
import { instanceOf } from './emscripten.ts'

export const webpEncoder = instanceOf<WebPModule>(factory, wasm)
