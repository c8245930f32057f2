// Three libraries are written so that no bundler can drop what is not called. No code that does run is changed.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Plugin } from 'esbuild'

const PAPA = resolve('node_modules/papaparse/papaparse.js')
/** What each member of Papa Parse that the project uses is made of. */
const PAPA_MEMBERS: Record<string, string[]> = {
  Parser: ['Parser', 'escapeRegExp', 'isFunction', 'stripBom'],
  unparse: ['JsonToCsv', 'escapeRegExp'],
}

/** Methods of Flatbush that the project does not call. */
const UNUSED_SEARCHES = /^ {4}(static from|collides|neighbors)\(.*?^ {4}}|^import FlatQueue.*?;|this._queue = .*?;/gms

function find(source: string, pattern: RegExp): string {
  const found = source.match(pattern)
  if (!found) throw new Error(`A library no longer has ${pattern}. Bring scripts/trimming.ts up to date.`)
  return found.join('\n')
}

/** Two thirds of Papa Parse fetch files, read streams and start workers. */
function papaWith(member: string): string {
  const source = readFileSync(PAPA, 'utf8')
  const functions = PAPA_MEMBERS[member].map((name) =>
    find(source, new RegExp(`^\\tfunction ${name}\\(.*?^\\t}`, 'ms')),
  )
  const constants = find(source, /^\tPapa\.(BYTE_ORDER_MARK|BAD_DELIMITERS) = .*/gm)
  return ['const Papa = {}', constants, ...functions, `export default { ${member}: ${PAPA_MEMBERS[member][0]} }`].join(
    '\n',
  )
}

export const trimmedLibraries: Plugin = {
  name: 'trimmed-libraries',
  setup(build) {
    build.onResolve({ filter: /^papaparse$/ }, ({ importer }) => ({
      path: PAPA,
      suffix: `?${find(readFileSync(importer, 'utf8'), /(?<=\bPapa\.)\w+(?=\()/g)}`,
    }))
    build.onLoad({ filter: /papaparse\.js$/ }, ({ suffix }) => ({ contents: papaWith(suffix.slice(1)) }))
    build.onResolve({ filter: /^flatbush$/ }, ({ importer }) => {
      if (!/Flatbush\.from|\.(collides|neighbors)\(/.test(readFileSync(importer, 'utf8'))) return undefined
      throw new Error('scripts/trimming.ts leaves that method of Flatbush out of the package.')
    })
    build.onLoad({ filter: /flatbush[\\/]index\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(UNUSED_SEARCHES, ''),
    }))
    // Building this table is what keeps pako's compressor in a page that only unzips.
    build.onLoad({ filter: /pako\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('new Config(', '/* @__PURE__ */ $&'),
    }))
  },
}
