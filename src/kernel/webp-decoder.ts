import factory, { type WebPModule } from '@jsquash/webp/codec/dec/webp_dec.js'
import wasm from '#wasm/webp-decoder'
import { instancesOf } from './emscripten.ts'

const instance = instancesOf<WebPModule>(factory, wasm)

export function webpDecoder(): Promise<WebPModule> {
  // It gives its pixels as one of these, and does not find that every platform but a browser lacks them.
  globalThis.ImageData ??= class {
    constructor(data: Uint8ClampedArray, width: number, height: number) {
      Object.assign(this, { data, width, height })
    }
  } as typeof ImageData
  return instance()
}
