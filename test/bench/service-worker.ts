// The Worker as it is deployed, with more routes for the benchmarks.

// Watches each instance's memory without keeping it alive.
let memories: WeakRef<WebAssembly.Memory>[] = []
const Instance = WebAssembly.Instance
WebAssembly.Instance = class extends Instance {
  constructor(module, imports) {
    super(module, imports)
    // Not every module calls it `memory`.
    for (const each of Object.values(this.exports))
      if (each instanceof WebAssembly.Memory) memories.push(new WeakRef(each))
  }
}

// Loaded only now, so that the instance made at start-up is watched too.
const { default: app } = await import('../../src/worker/main.ts')

function wasmBytes() {
  memories = memories.filter((memory) => memory.deref())
  return memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0)
}

// What V8 counts against the isolate: its heap, array buffers and WASM. It is read wherever that has just grown or is
// about to shrink. Only bench:memory sets the flag that gives the function.
let peakBytes = 0
function notePeak() {
  const statistics = globalThis.getV8Statistics?.()
  if (!statistics) return
  peakBytes = Math.max(peakBytes, statistics.total_committed_bytes + statistics.amount_of_external_allocated_memory)
}

if ('getV8Statistics' in globalThis) {
  const { transfer } = ArrayBuffer.prototype
  ArrayBuffer.prototype.transfer = function (length) {
    notePeak()
    return transfer.call(this, length)
  }
  const { get } = Object.getOwnPropertyDescriptor(WebAssembly.Memory.prototype, 'buffer')
  Object.defineProperty(WebAssembly.Memory.prototype, 'buffer', {
    get() {
      const buffer = get.call(this)
      notePeak()
      return buffer
    },
  })
}

let reads = 0

function counting(bucket) {
  const counted =
    (name: string) =>
    (...given) => {
      reads++
      return bucket[name](...given)
    }
  return { get: counted('get'), head: counted('head') }
}

export default {
  async fetch(request: Request, env, context) {
    if (request.url.endsWith('/wasm-bytes')) {
      const bytes = wasmBytes()
      return Response.json(bytes)
    }
    if (request.url.endsWith('/peak-bytes')) {
      notePeak()
      return Response.json(peakBytes)
    }
    // Since it was last asked.
    if (request.url.endsWith('/reads')) {
      const response = Response.json(reads)
      reads = 0
      return response
    }
    if (request.url.includes('/cache-only')) {
      const cached = await caches.default.match(request)
      if (cached) return cached
      const response = new Response('x'.repeat(2083), { headers: { 'Cache-Control': 'max-age=3600' } })
      await caches.default.put(request, response.clone())
      return response
    }
    const bindings = env.COUNTS_READS ? { ...env, SHAPES: counting(env.SHAPES) } : env
    const response = await app.fetch(request, bindings, context)
    notePeak()
    return response
  },
}
