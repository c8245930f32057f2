// Workers may not compile WASM from bytes: it has to be imported as a module.
import kernelModule from '../../build/kernel.wasm'

export function loadModule(): WebAssembly.Module {
  return kernelModule
}
