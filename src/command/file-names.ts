// The file for each feature, from a template such as "maps/{name}.png". Values are data, and so are not to be trusted.
import { dirname, extname, sep } from 'node:path'
import { columnOf, type Model, ZetlandError } from '../library.ts'

const PLACEHOLDER = /\{([^{}]+)\}/g
const SEPARATOR = sep === '/' ? /(\/)(?![^{]*\})/ : /([/\\])(?![^{]*\})/
/** What some file system forbids or treats specially, and what would hide or disguise a name. */
const UNSAFE = /[/\\<>:"|?*\p{Cc}\p{Cs}\p{Bidi_Control}]|^[.~-]|\.$/gu
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?= *(\.|$))/i
/** Of the 255 that a name may have, which leaves room for a number and the extension. */
const MAX_BYTES = 200

export function checkTemplate(template: unknown): string {
  if (typeof template === 'string' && template.search(PLACEHOLDER) >= 0) return template
  const example = "--output 'maps/{name}.png' or 'maps/{index}.png'"
  throw new ZetlandError('bad-option', `--each needs a name for each file, as in ${example}.`)
}

/** The part of the template that no value has a say in. */
export function folderOf(template: string): string {
  return dirname(`${template.slice(0, template.search(PLACEHOLDER))}_`)
}

/** No two are the same, even on a file system that ignores case or accents' spelling. Later ones get a number. */
export function fileNamesOf(template: string, model: Model): string[] {
  if (model.features.length === 0) return []
  const wanted = Array.from(template.matchAll(PLACEHOLDER), ([, name]) => name)
  const columns = new Map(
    wanted.map((name) => [name, name === 'index' ? undefined : columnOf(model, name, '--output')]),
  )
  const extension = extname(`_${template.slice(template.lastIndexOf('}') + 1)}`)
  const steps = template.slice(0, template.length - extension.length).split(SEPARATOR)
  const counts = new Map<string, number>()
  return model.features.map((feature, index) => {
    const textOf = (_: string, name: string): string => {
      const value = columns.get(name)?.valueOf(feature)
      const text = typeof value === 'object' ? '' : String(value ?? '')
      return text.slice(0, MAX_BYTES).trim().replace(UNSAFE, '_') || String(index)
    }
    const filled = (step: string): string => shortened(step.replace(PLACEHOLDER, textOf)).replace(WINDOWS_DEVICE, '$&_')
    const stem = steps.map((step) => (step.search(PLACEHOLDER) < 0 ? step : filled(step))).join('')
    let count = counts.get(foldedOf(stem)) ?? 0
    let name = stem
    while (counts.has(foldedOf(name))) name = `${stem}-${++count}`
    counts.set(foldedOf(name), 1).set(foldedOf(stem), Math.max(1, count))
    return name + extension
  })
}

function shortened(name: string): string {
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_BYTES))
  return read < name.length ? name.slice(0, read).replace(/[. ]$/, '_') : name
}

function foldedOf(name: string): string {
  return name.toLowerCase().toUpperCase().normalize()
}
