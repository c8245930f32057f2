import factory, { type WebPModule } from '@jsquash/webp/codec/dec/webp_dec.js'
import wasm from '#wasm/webp-decoder'
import { instanceOf } from './emscripten.ts'

export const webpDecoder = instanceOf<WebPModule>(factory, wasm)
