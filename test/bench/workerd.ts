// Runs a Worker in workerd, on loopback, without Wrangler's development proxy in the way.
import { execFileSync } from 'node:child_process'
import { readdirSync, rmSync } from 'node:fs'
import { basename } from 'node:path'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'

const OUT = 'build/bench'
let built: string | undefined

/** `entry` is built as `npm run deploy` builds the Worker. */
export async function startWorker(entry: string, options: Record<string, unknown> = {}) {
  const flags = ((options.compatibilityFlags ?? []) as string[]).flatMap((flag) => ['--compatibility-flags', flag])
  if (built !== entry) {
    rmSync(OUT, { recursive: true, force: true })
    execFileSync('wrangler', ['deploy', entry, '--dry-run', '--outdir', OUT, ...flags], { stdio: 'pipe' })
    built = entry
  }
  const wasm = readdirSync(OUT).filter((name) => name.endsWith('.wasm'))
  const worker = new Miniflare(
    convertV4MiniflareOptions({
      name: 'bench',
      modulesRoot: OUT,
      modules: [
        { type: 'ESModule', path: `${OUT}/${basename(entry, '.ts')}.js` },
        ...wasm.map((name) => ({ type: 'CompiledWasm', path: `${OUT}/${name}` })),
      ],
      compatibilityDate: '2026-08-01',
      host: '127.0.0.1',
      cf: false,
      ...options,
    }),
  )
  await worker.ready
  return worker
}
