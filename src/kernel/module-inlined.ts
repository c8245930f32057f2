// Outside Workers the kernel travels inside the JavaScript, so that no bundler or server needs WASM settings.
import base64 from '../../build/kernel-base64.js'

let compiled: WebAssembly.Module | undefined

export function loadModule(): WebAssembly.Module {
  if (compiled) return compiled
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index)
  compiled = new WebAssembly.Module(bytes)
  return compiled
}
