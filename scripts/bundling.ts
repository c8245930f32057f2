// What the package's and the playground's builds have in common.
import type { BuildOptions, Plugin } from 'esbuild'

/** The XML and CSV parsers ask for Node's streams, for interfaces that are not used here. */
export const withoutNodeStreams: Plugin = {
  name: 'without-node-streams',
  setup(build) {
    build.onResolve({ filter: /^stream$/ }, () => ({ path: 'stream', namespace: 'empty' }))
    build.onLoad({ filter: /.*/, namespace: 'empty' }, () => ({ contents: 'module.exports = {}' }))
  },
}

export const commandOptions: BuildOptions = {
  entryPoints: ['src/cli.ts'],
  bundle: true,
  format: 'esm',
  platform: 'node',
  // Some of what is bundled is CommonJS that requires Node's own modules.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'\nconst require = makeRequire(import.meta.url)",
  },
}
