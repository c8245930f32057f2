// Other people's codecs, built with Emscripten. An instance's memory never shrinks, so it is held weakly: it is
// used again until it is collected. Calls to it must be synchronous.
import { bytesOf } from './wasm-text.ts'

/** What a decoder gives its pixels as, which only a browser has. */
class PlainImageData {
  constructor(data: Uint8ClampedArray, width: number, height: number) {
    Object.assign(this, { data, width, height })
  }
}

/** `wasm` is what `#wasm/NAME` gives. */
export function instanceOf<Codec extends object>(
  factory: (options: object) => Promise<Codec>,
  wasm: string | WebAssembly.Module,
): () => Promise<Codec> {
  let compiled: WebAssembly.Module | undefined
  let last: WeakRef<Codec> | undefined
  const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object => {
    compiled ??= typeof wasm === 'string' ? new WebAssembly.Module(bytesOf(wasm)) : wasm
    const instance = new WebAssembly.Instance(compiled, imports)
    done(instance)
    return instance.exports
  }
  // Without `locateFile` it would work out a file's address, which a Worker cannot.
  const options = { instantiateWasm, locateFile: String, printErr: () => {}, onAbort: () => (last = undefined) }
  return async () => {
    // The first instance would otherwise supply one, and so could never be collected.
    globalThis.ImageData ??= PlainImageData as typeof ImageData
    const codec = last?.deref() ?? (await factory({ ...options }))
    last = new WeakRef(codec)
    return codec
  }
}
