// Has any style's labels use the names in one language, where the tiles have them.
import type { LayerSpecification, StyleSpecification } from '@maplibre/maplibre-gl-style-spec'

/** A property that holds a name, as `get` or a token would ask for it. */
const READS_NAME = /(\["get","|\{)name([:_][\w-]+)?["}]/

const OLD_CODES: Record<string, string> = { iw: 'he', in: 'id', nb: 'no' }

/** The codes that tiles may have its names under, the most exact first: `pt-BR` and then `pt`. */
export function codesOf(language: string): string[] {
  const [code] = language.split(/[-_]/)
  const chinese = /[-_](hant|tw|hk|mo)/i.test(language) && !/hans/i.test(language) ? 'zh-Hant' : 'zh-Hans'
  return [...new Set([language, code === 'zh' ? chinese : (OLD_CODES[code] ?? code), code])]
}

export function inLanguage(style: StyleSpecification, language: string): StyleSpecification {
  // Protomaps and OpenMapTiles spell it in the first way, and Shortbread in the second.
  const keys = codesOf(language).flatMap((code) => [`name:${code}`, `name_${code}`])
  const translated = (field: unknown): unknown => {
    if (!READS_NAME.test(JSON.stringify(field))) return field
    if (typeof field === 'string') return translated(expressionOf(field))
    if (!Array.isArray(field)) return translated(stepsOf(field as Stops)) ?? field
    // An expression of the zoom must stay at the top.
    const isOutput = (at: number): boolean => (field[0] === 'let' ? at === field.length - 1 : at >= 2 && at % 2 === 0)
    const [operator] = field
    if (JSON.stringify(field).includes('["zoom"]') && ['step', 'let'].includes(operator))
      return field.map((part, at) => (isOutput(at) ? translated(part) : part))
    return [
      'case',
      ...keys.flatMap((key) => [
        ['has', key],
        ['get', key],
      ]),
      field,
    ]
  }
  const layers = style.layers.map((layer) => {
    if (layer.type !== 'symbol' || !layer.layout?.['text-field']) return layer
    return { ...layer, layout: { ...layer.layout, 'text-field': translated(layer.layout['text-field']) } }
  })
  return { ...style, layers: layers as LayerSpecification[] }
}

/** From text with `{tokens}`. */
function expressionOf(text: string): unknown[] {
  return ['concat', ...text.split(/\{([^{}]+)\}/).map((part, at) => (at % 2 ? ['get', part] : part))]
}

interface Stops {
  property?: string
  stops: [zoom: number, text: string][]
}

/** From an old-style function of the zoom. One of a property has no tokens. */
function stepsOf({ property, stops }: Stops): unknown[] | null {
  if (property !== undefined) return null
  // A `step` must have a stop, and no zoom twice.
  const steps = [...new Map(stops)].flatMap(([zoom, text]) => [zoom, expressionOf(text)])
  return ['step', ['zoom'], expressionOf(stops[0][1]), ...steps]
}
