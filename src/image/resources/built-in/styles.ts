// Protomaps' five styles, for archives of its schema.
import type { ExpressionSpecification as Expression, StyleSpecification } from '@maplibre/maplibre-gl-style-spec'
import { get_country_name, get_multiline_name, language_script_pairs, layers, namedFlavor } from '@protomaps/basemaps'
import { Lru } from '../../../lru.ts'
import { decodeImage } from '../../codecs/decode.ts'
import type { Loader } from '../loader.ts'
import type { SpriteOpeners } from '../sprites.ts'
import type { BuiltInStyle } from '../style-names.ts'
import { fromBase64 } from './base64.ts'

export const SOURCE = 'protomaps'
export const BUILT_IN_SCRIPTS = ['Latin', 'Greek', 'Cyrillic']
const SHEETS: Record<BuiltInStyle, string> = {
  light: 'light',
  dark: 'dark',
  white: 'grey',
  grayscale: 'grey',
  black: 'black',
}
const STYLE_BYTES = 250_000

/** Apart from the cache of tiles, so that one large picture does not cost the next the work of compiling its style. */
const styles = new Lru<StyleSpecification>(10 * STYLE_BYTES)

/** Without `hasEveryScript`, a name is chosen from those that `is-supported-script` accepts. */
export function builtInStyle(name: BuiltInStyle, language: string, hasEveryScript: boolean): StyleSpecification {
  const key = `${name} ${language} ${hasEveryScript}`
  const known = styles.get(key)
  if (known) return known
  const sources = { [SOURCE]: { type: 'vector', attribution: '© OpenStreetMap' } } as const
  const style: StyleSpecification = {
    version: 8,
    sources,
    layers: layers(SOURCE, namedFlavor(name), { lang: language }),
  }
  const replacements = new Map([
    [JSON.stringify(get_multiline_name(language)), writableName(language, true)],
    [JSON.stringify(get_country_name(language)), writableName(language, false)],
  ])
  const replaced = (part: unknown): unknown =>
    Array.isArray(part) ? (replacements.get(JSON.stringify(part)) ?? part.map(replaced)) : part
  for (const layer of hasEveryScript ? [] : style.layers)
    if (layer.type === 'symbol' && layer.layout?.['text-field'])
      layer.layout['text-field'] = replaced(layer.layout['text-field']) as Expression
  styles.set(key, style, STYLE_BYTES)
  return style
}

export function hasLanguage(language: string): boolean {
  return language_script_pairs.some(({ lang }) => lang === language)
}

export function scriptOf(language: string): string {
  return language_script_pairs.find(({ lang }) => lang === language)?.script ?? 'Latin'
}

/** The name in that language, or else the nearest to it. `withLocal` adds the local one below, if it is in another script. */
function writableName(language: string, withLocal: boolean): Expression {
  const isWritable = (key: string): Expression => [
    'all',
    ['has', key],
    ['is-supported-script', ['to-string', ['get', key]]],
  ]
  const choice = (key: string, ...conditions: Expression[]): Expression[] => [
    ['all', ...conditions, isWritable(key)],
    ['to-string', ['get', key]],
  ]
  // Tiles state the script of a local name unless it is Latin. One in several scripts is split into up to three.
  const isInScript: Expression = ['==', ['coalesce', ['get', 'script'], 'Latin'], scriptOf(language)]
  const choices = [
    ...choice(`name:${language}`),
    ...(withLocal ? choice('name', isInScript) : []),
    ...['name:en', 'name', 'name2', 'name3'].flatMap((key) => choice(key)),
  ]
  const best = ['case', ...choices, ''] as Expression
  if (!withLocal) return best
  const local: Expression = ['to-string', ['get', 'name']]
  const addsLocal: Expression = ['all', ['!', isInScript], isWritable('name'), ['!=', best, local]]
  return ['case', addsLocal, ['concat', best, '\n', local], best]
}

export function builtInSprites(name: BuiltInStyle, loader: Loader): SpriteOpeners {
  const open: SpriteOpeners[number][1] = async (ratio) => {
    const key = `${SHEETS[name]}@${ratio}`
    const { index, sheet } = (await import('./sprites.generated.ts')).SPRITES[key]
    return {
      index,
      sheet: () =>
        loader.remember(
          `sheet ${key}`,
          () => decodeImage(fromBase64(sheet)),
          ({ rgba }) => rgba.length,
        ),
    }
  }
  return [['', open]]
}
