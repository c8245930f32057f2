// Other people's codecs, built with Emscripten. Each use has an instance of its own, whose memory goes when it does.
import { bytesOf } from './wasm-text.ts'

/** `wasm` is what `#wasm/NAME` gives. */
export function instancesOf<Codec>(
  factory: (options: object) => Promise<Codec>,
  wasm: string | WebAssembly.Module,
): () => Promise<Codec> {
  let compiled: WebAssembly.Module | undefined
  const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object => {
    compiled ??= typeof wasm === 'string' ? new WebAssembly.Module(bytesOf(wasm)) : wasm
    const instance = new WebAssembly.Instance(compiled, imports)
    done(instance)
    return instance.exports
  }
  // Without `locateFile` it would work out a file's address, which a Worker cannot.
  return () => factory({ instantiateWasm, locateFile: String, printErr: () => {} })
}
