import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll } from 'vitest'
import { commandOptions } from '../../scripts/bundling.ts'

/** Bundles the command for a file of tests. Gives a way to make a folder of files, with a shell that has `zetland`. */
export function useCommand() {
  const root = mkdtempSync(join(tmpdir(), 'zetland-'))
  beforeAll(() => build({ ...commandOptions, outfile: join(root, 'cli.mjs') }))
  afterAll(() => rmSync(root, { recursive: true }))
  return (files: Record<string, string | Uint8Array> = {}) => {
    const cwd = join(mkdtempSync(join(root, 'test-')), 'work')
    mkdirSync(cwd)
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content)
    const sh = (script: string) => {
      const zetland = `ZETLAND='"${process.execPath}" "${root}/cli.mjs"'; zetland() { "${process.execPath}" "${root}/cli.mjs" "$@"; }`
      return spawnSync('sh', ['-c', `${zetland}; ${script}`], { cwd, encoding: 'utf8', maxBuffer: 1e8 })
    }
    return { sh, path: (name = '') => join(cwd, name) }
  }
}
