import { createExpression, validateStyleMin } from '@maplibre/maplibre-gl-style-spec'
import { describe, expect, it } from 'vitest'
import { builtInGlyphs, uncoveredCharacter } from '../../../src/image/resources/built-in/glyphs.ts'
import { readGlyphs } from '../../../src/image/resources/glyph-range.ts'
import { BUILT_IN_STYLES } from '../../../src/library.ts'
import { corpusFile, hasCorpus } from '../../support/corpus.ts'
import { times } from '../../support/random.ts'
import { archiveOf, codesOf, glyphRangeOf, opened, serveFiles } from '../../support/resources.ts'

const archive = archiveOf([[0, 0, 0, 'top']])

describe('the styles', () => {
  it.each(BUILT_IN_STYLES)('%s is valid, is made once, and has its icons', async (name) => {
    const { style, images } = await opened({ archive, style: name })
    expect(validateStyleMin(style)).toEqual([])
    expect((await opened({ archive, style: name })).style).toBe(style)
    const kinds = style.layers.find(({ id }) => id === 'pois')?.filter[1][2][1] ?? []
    const names = new Set(['arrow', 'townspot', 'capital', 'generic_shield-3char', 'US:I-2char', ...kinds])
    // The first is drawn with another's icon, and Protomaps has none for the second.
    for (const kind of ['station', 'townhall']) names.delete(kind)
    for (const scale of [1, 2]) {
      const found = await images(names, scale)
      expect([...names].filter((each) => found.get(each)?.pixelRatio !== scale)).toEqual([])
    }
  })

  const MUNICH = { name: 'München', 'name:en': 'Munich', 'name:ru': 'Мюнхен', 'name:ja': 'ミュンヘン' }
  const TOKYO = { name: '東京都', script: 'Han', 'name:en': 'Tokyo', 'name:de': 'Tokio', 'name:ja': '東京都' }
  const ATHENS = { name: 'Αθήνα', script: 'Greek', 'name:en': 'Athens' }

  it.each([
    ['en', MUNICH, 'Munich'],
    ['de', MUNICH, 'München'],
    ['ru', MUNICH, 'Мюнхен\nMünchen'],
    ['ja', MUNICH, 'Munich\nMünchen'],
    ['de', TOKYO, 'Tokio'],
    ['de-AT', TOKYO, 'Tokio'],
    ['fr', TOKYO, 'Tokyo'],
    ['ja', TOKYO, 'Tokyo'],
    ['en', ATHENS, 'Athens\nΑθήνα'],
    ['el', ATHENS, 'Αθήνα'],
    ['en', { name: 'Αθήνα', script: 'Greek' }, 'Αθήνα'],
    ['en', { name: '香港', script: 'Han', name2: 'Hong Kong' }, 'Hong Kong'],
    ['en', { name: '7-Eleven 渋谷店', script: 'Mixed' }, ''],
  ])('with language=%s and no glyphs write %j as %j', async (language, properties, expected) => {
    const { style, canWrite, loader } = await opened({ archive, language })
    const write = (id: string) => {
      const { value } = createExpression(style.layers.find((layer) => layer.id === id).layout['text-field'], id)
      return String(value.evaluate({ zoom: 10, isSupportedScript: canWrite }, { properties }))
    }
    expect(['places_locality', 'places_region', 'roads_labels_major', 'pois'].map(write)).toEqual(
      Array(4).fill(expected),
    )
    expect(uncoveredCharacter(write('places_country'))).toBeUndefined()
    expect(loader.warnings).toEqual(language === 'ja' ? [expect.stringContaining('The glyphs option')] : [])
  })

  it.each([
    ['zh', 'zh-Hans'],
    ['zh_TW', 'zh-Hant'],
    ['zh-hant', 'zh-Hant'],
    ['iw', 'he'],
    ['pt-BR', 'pt'],
  ])('take language=%s as %s', async (language, known) => {
    expect((await opened({ archive, language })).style).toBe((await opened({ archive, language: known })).style)
  })

  it('warn of a language that Protomaps does not have', async () => {
    expect((await opened({ archive, language: 'xx' })).loader.warnings).toEqual([
      expect.stringContaining('language=xx'),
    ])
  })

  it('fetch from the glyphs option only what is not built in', async () => {
    const { origin, paths } = await serveFiles({ 'Noto Sans Regular/26368-26623': glyphRangeOf([0x6771]) })
    const { glyphs, canWrite, loader } = await opened({
      archive,
      language: 'ja',
      glyphs: `${origin}/{fontstack}/{range}`,
    })
    const found = await glyphs('Noto Sans Regular', codesOf('A東'))
    expect([found.size, paths().length, canWrite, loader.warnings]).toEqual([2, 1, undefined, []])
  })
})

describe.each(['regular', 'medium', 'italic'] as const)('the %s font', (font) => {
  it('has every character that it claims', async () => {
    const claimed = times(0x2300, (code) => String.fromCodePoint(code)).filter((each) => !uncoveredCharacter(each))
    const glyphs = await builtInGlyphs(font, codesOf(claimed.join('')))
    expect(claimed.filter((each) => !glyphs.has(each.charCodeAt(0)) && !/[\s\p{Cf}]/u.test(each))).toEqual([])
    expect(
      uncoveredCharacter('Łódź Việt Nam Brașov Oʻzbekiston Gəncə Ḩalab Ελλάδα Київ Қазақстан ©№™−…'),
    ).toBeUndefined()
  })

  it.skipIf(!hasCorpus)("has the Latin letters of Protomaps' font server", async () => {
    const file = `streets/glyphs/Noto Sans ${font[0].toUpperCase()}${font.slice(1)}/0-255.pbf`
    const theirs = readGlyphs(corpusFile(file), (code) => /[A-Za-z\d]/.test(String.fromCharCode(code)))
    const ours = await builtInGlyphs(font, theirs.keys())
    const alike = [...theirs].filter(([code, { bitmap, ...metrics }]) => {
      const { bitmap: own, ...ownMetrics } = ours.get(code)
      const error = bitmap.reduce((sum, value, at) => sum + Math.abs(value - own[at]), 0) / bitmap.length
      // A step of 32 is a pixel.
      return JSON.stringify(metrics) === JSON.stringify(ownMetrics) && error < 4
    })
    // Theirs are from an older release of the font.
    expect([theirs.size, alike.length > 55]).toEqual([62, true])
  })
})
