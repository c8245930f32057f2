// From a style's text to a style that the renderer can trust.
import { derefLayers, type StyleSpecification, validateStyleMin } from '@maplibre/maplibre-gl-style-spec'
import { quote, quoteSome } from '../../wording.ts'
import { broken } from './fault.ts'
import { parseObject, whereBroken } from './json.ts'

const MAX_LAYERS = 2000
const MAX_SPRITES = 16
const MAX_PROBLEM_LENGTH = 300
/** A newer specification, or Mapbox's, may have a property that this one has not. */
const UNKNOWN_PROPERTY = /^(?:(.*?): )?unknown property "(.*)"$/s
/** Parts of a style that no picture depends on. */
const UNUSED =
  /^(name|metadata|center|centerAltitude|zoom|bearing|pitch|roll|light|sky|terrain|projection|transition)\b/

export interface CheckedStyle {
  style: StyleSpecification
  warnings: string[]
}

/** `what` starts a sentence. */
export function checkStyle(text: string, what: string): CheckedStyle {
  const style = parseObject(text) as StyleSpecification | undefined
  if (!style) throw broken(`${what} is not a JSON object${whereBroken(text)}.`)
  if (!Array.isArray(style.layers)) throw broken(`${what} is not a MapLibre style: it has no list of "layers".`)
  if (style.layers.length > MAX_LAYERS) throw broken(`${what} has more than ${MAX_LAYERS} layers.`)
  if (Array.isArray(style.sprite) && style.sprite.length > MAX_SPRITES)
    throw broken(`${what} has more than ${MAX_SPRITES} sprites.`)
  const unknown = new Set<string>()
  for (const message of problemsOf(style, what)) {
    const [, path = '', property] = UNKNOWN_PROPERTY.exec(message) ?? []
    if (property === undefined) throw broken(`${what} is not valid. ${explained(message, style)}`)
    const [, index, group] = /^layers\[(\d+)\]\.(paint|layout)\./.exec(path) ?? []
    const properties = group && (style.layers[Number(index)][group as 'paint'] as Record<string, unknown>)
    if (properties && delete properties[property]) unknown.add(property)
  }
  const warnings =
    unknown.size > 0 ? [`Ignored properties that MapLibre styles do not have: ${quoteSome(unknown)}.`] : []
  if ('imports' in style && String(style.imports))
    warnings.push(`Left out the style's "imports", which only Mapbox's own renderer reads.`)
  return { style: { ...style, layers: derefLayers(style.layers) }, warnings }
}

function problemsOf(style: StyleSpecification, what: string): string[] {
  try {
    const problems = validateStyleMin(style).filter(({ severity }) => severity !== 'warning')
    return problems.map(({ message }) => message).filter((message) => !UNUSED.test(message))
  } catch {
    // The validator takes some shapes for granted, and has no limit on depth.
    const index = style.layers.findIndex((layer) => !canValidate({ ...style, layers: [layer] }))
    const isInLayer = index >= 0 && canValidate({ ...style, layers: [] })
    return [isInLayer ? `layers[${index}]: it is malformed, or nests too deep` : `${what} is malformed`]
  }
}

function canValidate(style: StyleSpecification): boolean {
  try {
    return Boolean(validateStyleMin(style))
  } catch {
    return false
  }
}

/** With the layer's name in place of its number, and no address. */
function explained(message: string, { layers }: StyleSpecification): string {
  const named = message.replace(/^layers\[(\d+)\]\.?/, (start, index) => {
    return `Layer ${quote(layers[index]?.id ?? Number(index))}${start.endsWith('.') ? ', ' : ''}`
  })
  return `${named
    .replace(/\w+:\/\/[^\s"]*/g, 'an address')
    .slice(0, MAX_PROBLEM_LENGTH)
    .replace(/\.$/, '')}.`
}
