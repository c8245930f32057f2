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
  type ReadOptions,
  read,
  TILE_OPTIONS,
} from '../library.ts'
import { readInput } from './input.ts'
import { print } from './output.ts'

interface Outcome {
  /** For standard output. */
  pieces: Pieces
  warnings: string[]
}

/** Checks the options before `load` waits for any input. */
export type Action = (
  options: Record<string, unknown>,
  load: (options: ReadOptions) => Promise<Model>,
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
    .argument('[FILE]', 'The input. Standard input if left out, or "-".')
  for (const [option, { wrapped }] of Object.entries({ ...schemas, ...LIMIT_OPTIONS })) {
    const choices =
      'options' in wrapped
        ? ` One of: ${(wrapped.options as string[]).join(', ').replace(/polyline0.*, /, 'polyline0 to ')}.`
        : ''
    command.option(
      `${flagOf(option)}${wrapped.type === 'boolean' ? '' : ' <value>'}`,
      v.getDescription(wrapped) + choices,
    )
  }
  return command.action(async (file: string | undefined, options) => {
    if (file === undefined && process.stdin.isTTY) command.help({ error: true })
    const { pieces, warnings } = await action(options, async (checked) => {
      const bytes = await readInput(file ?? '-', new Limits(checked))
      const model = read(bytes, fileOptionsOf(checked))
      discard(bytes)
      return model
    })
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
    /"(?:[^"\\]|\\.)*"|\b(\w+)=(\w*)|\b(max[A-Z]\w+|strokeWidth|baseUrl|tileUrl|byteOrder|toSrid)\b/g,
    (text, name, value, bare) =>
      Object.hasOwn(known, name ?? bare) ? [flagOf(name ?? bare), value].filter(Boolean).join(' ') : text,
  )
}
