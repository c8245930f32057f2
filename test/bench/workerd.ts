// Runs a Worker in workerd, on loopback, without Wrangler's development proxy in the way.
import { copyFileSync, mkdirSync } from 'node:fs'
import { build } from 'esbuild'
import { Miniflare } from 'miniflare'

export async function startWorker(entry: string, options: object = {}) {
  mkdirSync('build/bench', { recursive: true })
  copyFileSync('build/kernel.wasm', 'build/bench/kernel.wasm')
  await build({
    entryPoints: [entry],
    outfile: 'build/bench/worker.js',
    bundle: true,
    format: 'esm',
    conditions: ['workerd'],
    external: ['node:*', 'buffer', 'util', 'stream'],
    // One peer is CommonJS that requires Node's own modules.
    banner: { js: "import { createRequire } from 'node:module'; const require = createRequire('/');" },
    plugins: [
      {
        name: 'wasm',
        setup: (b) => b.onResolve({ filter: /\.wasm$/ }, () => ({ path: './kernel.wasm', external: true })),
      },
    ],
  })
  const worker = new Miniflare({
    modulesRoot: 'build/bench',
    modules: [
      { type: 'ESModule', path: 'build/bench/worker.js' },
      { type: 'CompiledWasm', path: 'build/bench/kernel.wasm' },
    ],
    compatibilityDate: '2026-08-01',
    compatibilityFlags: ['nodejs_compat'],
    host: '127.0.0.1',
    cf: false,
    ...options,
  })
  await worker.ready
  return worker
}
