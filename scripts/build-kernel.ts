// Compiles assembly/ to build/kernel.wasm, and to a base64 copy for runtimes that cannot import WASM.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'

const flags = [
  ...['--outFile', 'build/kernel.wasm', '--transform', './scripts/inline-transform.ts'],
  ...['--enable', 'simd', '--runtime', 'stub', '--use', 'abort=', '-O3', '--noAssert'],
  // Keeps function names, for the profiler.
  ...(process.argv.includes('--debug') ? ['--debug'] : []),
]

// Compiling takes several seconds, and most builds change nothing that it depends on.
const STAMP = 'build/kernel.stamp'
const sources = readdirSync('assembly', { recursive: true }).flatMap((name) =>
  String(name).endsWith('.ts') ? `assembly/${name}` : [],
)
const inputs = [...sources, 'scripts/build-kernel.ts', 'scripts/inline-transform.ts', 'package-lock.json']
const stamp = inputs
  .reduce((hash, path) => hash.update(path).update(readFileSync(path)), createHash('sha256').update(flags.join()))
  .digest('hex')
if (existsSync(STAMP) && existsSync('build/kernel.wasm') && readFileSync(STAMP, 'utf8') === stamp) process.exit()

mkdirSync('build', { recursive: true })
const { default: asc } = await import('assemblyscript/asc')
const { error } = await asc.main(['assembly/index.ts', ...flags], { stdout: process.stdout, stderr: process.stderr })
if (error) process.exit(1)

const base64 = readFileSync('build/kernel.wasm').toString('base64')
writeFileSync('build/kernel-base64.js', `export default '${base64}'\n`)
writeFileSync('build/kernel-base64.d.ts', 'declare const base64: string\nexport default base64\n')
writeFileSync(STAMP, stamp)
