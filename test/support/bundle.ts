import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

/** What `export ${what}` adds to a page, minified and gzipped. In the checkout, `zetland` is the built package. */
export async function bundle(what: string) {
  const { outputFiles, warnings } = await build({
    stdin: { contents: `export ${what}`, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
  })
  return { kB: gzipSync(outputFiles[0].contents).length / 1000, warnings: warnings.map(({ text }) => text) }
}
