// The same job as a command, a call of the library and a request.
import { addressOf } from '../service.ts'
import type { Options, Source } from '../state/document.ts'

/** Longer text is read from a file. */
const MAX_INLINE_LENGTH = 2000
const NUMBERS = ['maxLength', 'scale', 'zoom', 'strokeWidth', 'srid', 'toSrid']
const TO_PLUSES = " | tr ' ' +"

export interface Job {
  /** The subcommand, and the route. */
  name: 'image' | 'url' | 'convert'
  source: Source
  reading: Options
  options: Options
  /** The file that an image is saved as. */
  output?: string
  /** The source is a URL, to be drawn as its service would. */
  isMapUrl?: boolean
  /** The result has + for each space, which no option does. */
  hasPluses?: boolean
}

/** The name that a recipe reads the source by, unless it holds the text itself. */
export function fileNameOf({ name, content }: Source): string | undefined {
  if (name || typeof content !== 'string') return name
  if (content.length <= MAX_INLINE_LENGTH) return undefined
  return /^\s*\{/.test(content) ? 'geometry.json' : 'geometry.txt'
}

export function commandFor({ name, source, reading, options, output, isMapUrl, hasPluses }: Job): string {
  const file = isMapUrl ? String(source.content) : fileNameOf(source)
  const flags = Object.entries({ ...reading, ...options, ...(output && { output }) }).map(
    ([option, value]) => `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} ${shellWord(value)}`,
  )
  const start = file
    ? `npx zetland ${name} ${shellWord(file.replace(/^-/, './-'))}`
    : `printf %s ${shellWord(String(source.content))} | npx zetland ${name}`
  return [start, ...flags].join(' ') + (hasPluses ? TO_PLUSES : '')
}

export function curlFor({ name, source, reading, options, output, hasPluses }: Job): string {
  const file = fileNameOf(source)
  const body = file ? `--data-binary ${shellWord(`@${file}`)}` : `--data-raw ${shellWord(String(source.content))}`
  const address = shellWord(addressOf(`v1/${name}`, { ...reading, ...options }))
  return `curl ${body} ${address}${output ? ` --output ${output}` : ''}${hasPluses ? TO_PLUSES : ''}`
}

export function curlToSave(link: string, output: string): string {
  return `curl --globoff ${shellWord(link)} --output ${output}`
}

export function programFor({ name, source, reading, options, output, isMapUrl, hasPluses }: Job): string {
  const file = isMapUrl ? undefined : fileNameOf(source)
  const content = file ? `readFileSync(${literal(file)})` : literal(String(source.content))
  const { to, ...others } = options
  const toPluses = hasPluses ? ".replaceAll(' ', '+')" : ''
  const [callee, entry, ...calls] = {
    image: [
      'mapImage',
      'zetland/image',
      `const { bytes } = await mapImage(geometry${argumentOf(options)})`,
      `writeFileSync(${literal(output ?? '')}, bytes)`,
    ],
    url: ['staticMapUrl', 'zetland', `console.log(staticMapUrl(geometry${argumentOf(options)}).url)`],
    convert: ['write', 'zetland', `console.log(write(geometry, ${literal(to ?? '')}${argumentOf(others)})${toPluses})`],
  }[name]
  const fromFs = [file && 'readFileSync', output && 'writeFileSync'].filter(Boolean)
  return [
    ...(fromFs.length > 0 ? [`import { ${fromFs.join(', ')} } from 'node:fs'`] : []),
    ...(isMapUrl ? [] : [`import { read } from 'zetland/gis'`]),
    `import { ${callee} } from '${entry}'`,
    '',
    `const geometry = ${isMapUrl ? content : `read(${content}${argumentOf(reading)})`}`,
    ...calls,
  ].join('\n')
}

function argumentOf(options: Options): string {
  const members = Object.entries(options).map(
    ([name, value]) =>
      `${name}: ${NUMBERS.includes(name) && Number.isFinite(Number(value)) ? Number(value) : literal(value)}`,
  )
  return members.length > 0 ? `, { ${members.join(', ')} }` : ''
}

function literal(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}

function shellWord(text: string): string {
  return /^[\w@.,/:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}
