// Writes a digest of everything that decides an answer. It is part of each cache key, so a release starts afresh.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'))
const modules = readdirSync('assembly/modules').map((name) => `build/${name.replace(/ts$/, 'wasm')}`)
const hash = createHash('sha256')
for (const path of [...sources.sort().map((name) => `src/${name}`), ...modules.sort(), 'package-lock.json']) {
  hash.update(readFileSync(path))
}
writeFileSync('build/build-id.js', `export default '${hash.digest('hex').slice(0, 16)}'\n`)
writeFileSync('build/build-id.d.ts', 'declare const buildId: string\nexport default buildId\n')
