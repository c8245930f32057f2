import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { IMAGE_OPTIONS } from '../src/api/image-schemas.ts'
import * as library from '../src/index.ts'
import {
  CONVERT_OPTIONS,
  INSPECT_OPTIONS,
  LIMIT_OPTIONS,
  MAP_OPTIONS,
  STATUS_OF_CODE,
  TILE_OPTIONS,
} from '../src/library.ts'
import { PROVIDER_NAMES } from '../src/providers/registry.ts'
import { STATUS_OF_SERVICE_CODE } from '../src/worker/problem.ts'

const textOf = (path: string) => readFileSync(path, 'utf8')

it.each([
  ['options', Object.keys({ ...MAP_OPTIONS, ...CONVERT_OPTIONS, ...INSPECT_OPTIONS, ...TILE_OPTIONS })],
  ['options', Object.keys({ ...IMAGE_OPTIONS, ...LIMIT_OPTIONS })],
  ['http', Object.keys({ ...STATUS_OF_CODE, ...STATUS_OF_SERVICE_CODE })],
  ['library', Object.keys(library)],
  ['providers', PROVIDER_NAMES],
])('names everything that it covers on the %s page', (page, names) => {
  expect(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(textOf(`docs/${page}.md`)))).toEqual([])
})

it('links only to pages and headings that exist', () => {
  const anchorsOf = (path: string) =>
    Array.from(textOf(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const pages = readdirSync('docs').filter((name) => name.endsWith('.md'))
  const broken = ['README.md', 'CHANGELOG.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    Array.from(textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)).flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`
    }),
  )
  expect(broken).toEqual([])
})
