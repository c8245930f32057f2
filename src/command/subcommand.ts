// Turns a schema of options into a subcommand that reads one input.
import type { Command } from 'commander'
import * as v from 'valibot'
import {
  CONVERT_OPTIONS,
  discard,
  fileOptionsOf,
  IMAGE_OPTIONS,
  LIMIT_OPTIONS,
  Limits,
  MAP_OPTIONS,
  type Model,
  type OptionSchemas,
  type Pieces,
  parseOptions,
  type ReadOptions,
  read,
  TILE_OPTIONS,
  withOverlaysRead,
} from '../library.ts'
import { isPath, pathsOf, readInput } from './input.ts'
import { guardOf, print } from './output.ts'

/** Flags that can be on without being given. */
const ON_BY_DEFAULT = ['legend', 'scaleBar']

interface Outcome {
  /** For standard output. */
  pieces: Pieces
  warnings: string[]
}

/** Checks the options before `load` waits for any input. */
export type Action = (
  options: Record<string, unknown>,
  load: (options: ReadOptions) => Promise<Model>,
  /** Gives null if no file is named, and standard input is a terminal or is empty. */
  loadIfAny: (options: ReadOptions) => Promise<Model | null>,
  file: string | undefined,
) => Promise<Outcome>

export function addSubcommand(
  program: Command,
  name: string,
  summary: string,
  schemas: OptionSchemas,
  action: Action,
): Command {
  const command = program
    .command(name)
    .description(summary)
    .argument('[FILE]', 'The input, or a URL of a Google or Mapbox static map. Standard input if left out, or "-".')
  for (const [option, { wrapped }] of Object.entries({ ...schemas, ...LIMIT_OPTIONS })) {
    const choices =
      'options' in wrapped
        ? ` One of: ${(wrapped.options as string[]).join(', ').replace(/polyline0.*, /, 'polyline0 to ')}.`
        : ''
    const help = v.getDescription(wrapped) + choices
    if (wrapped.type === 'array')
      command.option(`${flagOf(option)} <value>`, help, (value, earlier: string[] = []) => [...earlier, value])
    else command.option(`${flagOf(option)}${wrapped.type === 'boolean' ? '' : ' <value>'}`, help)
    if (ON_BY_DEFAULT.includes(option)) command.option(`--no-${flagOf(option).slice(2)}`, 'Leave it out.')
  }
  return command.action(async (file: string | undefined, options) => {
    const overlays: string[] = options.overlay ?? []
    if (options.output) guardOf([file ?? '-', ...overlays.filter(isPath)].flatMap(pathsOf))(options.output)
    if (options.overlay) {
      const limits = parseOptions<ReadOptions>(
        {},
        Object.fromEntries(Object.keys(LIMIT_OPTIONS).map((name) => [name, options[name]])),
      )
      const overlay = await Promise.all(
        overlays.map((each) => (isPath(each) ? readInput(each, new Limits(limits)) : each)),
      )
      options.overlay = withOverlaysRead({ ...limits, overlay }, read).overlay
    }
    const isAbsent = file === undefined && process.stdin.isTTY
    const bytesOf = (checked: ReadOptions): Promise<Uint8Array> => readInput(file ?? '-', new Limits(checked))
    const modelOf = (bytes: Uint8Array, checked: ReadOptions): Model => {
      const model = read(bytes, fileOptionsOf(checked))
      discard(bytes)
      return model
    }
    const { pieces, warnings } = await action(
      options,
      async (checked) => (isAbsent ? command.help({ error: true }) : modelOf(await bytesOf(checked), checked)),
      async (checked) => {
        const bytes = isAbsent ? new Uint8Array() : await bytesOf(checked)
        return file === undefined && bytes.length === 0 ? null : modelOf(bytes, checked)
      },
      file,
    )
    for (const warning of warnings) console.error(`warning: ${inFlagTerms(warning)}`)
    await print(pieces)
  })
}

function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
}

/** The library's messages spell options as a query string does. What they quote is the user's, and stays as it is. */
export function inFlagTerms(message: string): string {
  const known = { ...MAP_OPTIONS, ...CONVERT_OPTIONS, ...TILE_OPTIONS, ...IMAGE_OPTIONS, ...LIMIT_OPTIONS }
  return message.replace(
    /"(?:[^"\\]|\\.)*"|\b(\w+)=(\w*)|\b(max[A-Z]\w+|strokeWidth|fillBy|scaleBar|iconHosts|baseUrl|tileUrl|edgeLabels|userAgent|byteOrder|toSrid)\b/g,
    (text, name, value, bare) =>
      Object.hasOwn(known, name ?? bare) ? [flagOf(name ?? bare), value].filter(Boolean).join(' ') : text,
  )
}
