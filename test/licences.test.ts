import { readFileSync } from 'node:fs'
import { build } from 'esbuild'
import { expect, it } from 'vitest'
import { writeLicences } from '../scripts/licences.ts'
import { workspace } from './support/gdal.ts'

it('gathers the notices inside files, of packages inside packages, and of the runtime in the WASM', async () => {
  const contents = ['pako', 'jpeg-js', 'pmtiles', '@geoman-io/leaflet-geoman-free']
    .map((name) => `export * from '${name}'`)
    .join('\n')
  const { metafile } = await build({ stdin: { contents, resolveDir: '.' }, bundle: true, metafile: true, write: false })
  const { path } = workspace()
  writeLicences(path(''), [metafile])
  const text = readFileSync(path('THIRD-PARTY-LICENSES.txt'), 'utf8')
  const expected = [
    'TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION',
    'licensed their contributions to AssemblyScript',
    'The origin of this software must not be misrepresented',
    'Copyright 2011 notmasteryet',
    'Copyright (c) 2008, Adobe Systems',
    'Copyright 2021 Protomaps LLC',
    ...['lodash', '@turf/kinks', 'polyclip-ts', 'bignumber.js', 'rbush'].map((name) => `\n${name} `),
  ]
  expect(expected.filter((notice) => !text.includes(notice))).toEqual([])
})
