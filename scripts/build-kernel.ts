// Compiles each of assembly/modules to build/NAME.wasm, and to a copy as text for runtimes that cannot import WASM.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { textOf } from '../src/kernel/wasm-text.ts'

const commonFlags = [
  ...['--transform', './scripts/inline-transform.ts'],
  ...['--enable', 'simd', '--runtime', 'stub', '--use', 'abort=', '-O3', '--noAssert'],
  // Keeps function names, for the profiler.
  ...(process.argv.includes('--debug') ? ['--debug'] : []),
]

/** Built for size, which saves `staticMapUrl` 2 kB and costs it a hundredth of its speed. */
const SHRUNK = ['kernel.ts']
const TOOLS = ['scripts/build-kernel.ts', 'scripts/inline-transform.ts', 'src/kernel/wasm-text.ts', 'package-lock.json']

/** A file, and all that it imports. */
function sourcesOf(path: string, found: Set<string> = new Set()): Set<string> {
  if (found.has(path)) return found
  found.add(path)
  for (const [, target] of readFileSync(path, 'utf8').matchAll(/ from '(\..+)'/g)) {
    sourcesOf(join(dirname(path), `${target}.ts`), found)
  }
  return found
}

/** Other people's modules, which are loaded in the same way. */
const BORROWED = {
  'webp-decoder': 'node_modules/@jsquash/webp/codec/dec/webp_dec.wasm',
  'webp-encoder': 'node_modules/@jsquash/webp/codec/enc/webp_enc_simd.wasm',
}

function writeImports(out: string): void {
  // Wrangler looks for `.wasm` in the import as it is written.
  writeFileSync(`${out}.module.js`, `export { default } from './${basename(out)}.wasm'\n`)
  writeFileSync(`${out}.text.js`, `export default '${textOf(readFileSync(`${out}.wasm`))}'\n`)
  writeFileSync(`${out}.text.d.ts`, 'declare const wasm: string | WebAssembly.Module\nexport default wasm\n')
}

mkdirSync('build', { recursive: true })
for (const [name, path] of Object.entries(BORROWED)) {
  const [out, bytes] = [`build/${name}`, readFileSync(path)]
  if (existsSync(`${out}.text.d.ts`) && bytes.equals(readFileSync(`${out}.wasm`))) continue
  writeFileSync(`${out}.wasm`, bytes)
  writeImports(out)
}
for (const file of readdirSync('assembly/modules')) {
  const [entry, out] = [`assembly/modules/${file}`, `build/${file.replace(/\.ts$/, '')}`]
  const flags = [...commonFlags, ...(SHRUNK.includes(file) ? ['--shrinkLevel', '1'] : [])]
  // Compiling takes several seconds, and most builds change nothing that it depends on.
  const stamp = [...sourcesOf(entry), ...TOOLS]
    .reduce((hash, path) => hash.update(path).update(readFileSync(path)), createHash('sha256').update(flags.join()))
    .digest('hex')
  const isBuilt = existsSync(`${out}.stamp`) && existsSync(`${out}.wasm`)
  if (isBuilt && readFileSync(`${out}.stamp`, 'utf8') === stamp) continue

  const { default: asc } = await import('assemblyscript/asc')
  const { error } = await asc.main([entry, '--outFile', `${out}.wasm`, ...flags], {
    stdout: process.stdout,
    stderr: process.stderr,
  })
  if (error) process.exit(1)

  writeImports(out)
  writeFileSync(`${out}.stamp`, stamp)
}
