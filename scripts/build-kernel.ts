// Compiles assembly/ to build/kernel.wasm, and to a base64 copy for runtimes that cannot import WASM.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import asc from 'assemblyscript/asc'

const flags = [
  ...['--outFile', 'build/kernel.wasm', '--transform', './scripts/inline-transform.ts'],
  ...['--enable', 'simd', '--runtime', 'stub', '--use', 'abort=', '-O3', '--noAssert'],
  // Keeps function names, for the profiler.
  ...(process.argv.includes('--debug') ? ['--debug'] : []),
]

mkdirSync('build', { recursive: true })
const { error } = await asc.main(['assembly/index.ts', ...flags], { stdout: process.stdout, stderr: process.stderr })
if (error) process.exit(1)

const base64 = readFileSync('build/kernel.wasm').toString('base64')
writeFileSync('build/kernel-base64.js', `export default '${base64}'\n`)
writeFileSync('build/kernel-base64.d.ts', 'declare const base64: string\nexport default base64\n')
