// Turns a schema of options into a subcommand that reads its input.
import type { Command } from 'commander'
import {
  descriptionOf,
  fileOptionsOf,
  LIMIT_OPTIONS,
  Limits,
  type Model,
  type OptionSchema,
  type OptionSchemas,
  type Pieces,
  parseOptions,
  type ReadOptions,
  read,
  withOverlaysRead,
} from '../library.ts'
import { isPath, pathsOf, readInput } from './input.ts'
import { loadFiles } from './load.ts'
import { flagOf, warn } from './messages.ts'
import { guardOf, print } from './output.ts'

/** Flags that can be on without being given. */
const ON_BY_DEFAULT = ['legend', 'scaleBar', 'attribution']

interface Outcome {
  /** For standard output. */
  pieces: Pieces
  warnings: string[]
}

export interface Inputs {
  /** As they were named. */
  files: string[]
  /** Refuses an output that is one of them. */
  guard(output: string): void
  load(options: ReadOptions): Promise<Model>
  /** Gives null if no file is named, and standard input is a terminal or is empty. */
  loadIfAny(options: ReadOptions): Promise<Model | null>
}

/** Checks the options before `load` waits for any input. */
export type Action = (options: Record<string, unknown>, inputs: Inputs) => Promise<Outcome>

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
    .argument(
      '[FILE...]',
      'The inputs, read as one collection, or a URL of a Google or Mapbox static map. Standard input if left out, or "-".',
    )
  for (const [option, schema] of Object.entries<OptionSchema>({ ...schemas, ...LIMIT_OPTIONS })) {
    const { wrapped } = schema
    const choices =
      'options' in wrapped && wrapped.type !== 'union'
        ? ` One of: ${(wrapped.options as string[]).join(', ').replace(/polyline0.*, /, 'polyline0 to ')}.`
        : ''
    const help = descriptionOf(schema) + choices
    if (wrapped.type === 'array')
      command.option(`${flagOf(option)} <value>`, help, (value, earlier: string[] = []) => [...earlier, value])
    else
      command.option(
        `${flagOf(option)}${wrapped.type === 'boolean' ? '' : option === 'join' ? ' <file>' : ' <value>'}`,
        help,
      )
    if (ON_BY_DEFAULT.includes(option)) command.option(`--no-${flagOf(option).slice(2)}`, 'Leave it out.')
  }
  return command.action(async (files: string[], { join, joinOn, numeric, ...options }) => {
    const overlays: string[] = options.overlay ?? []
    const paths = [...(files.length > 0 ? files : ['-']), ...overlays.filter(isPath), ...(join ? [join] : [])]
    const guard = guardOf(paths.flatMap(pathsOf))
    if (options.output) guard(options.output)
    if (options.attribution === 'false') options.attribution = false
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
    const isAbsent = files.length === 0 && process.stdin.isTTY
    const loadIfAny = async (checked: ReadOptions): Promise<Model | null> => {
      const columns = { join, joinOn, numeric }
      const model = isAbsent ? null : await loadFiles(files, fileOptionsOf(checked), columns)
      for (const [option, value] of Object.entries(model ? {} : columns))
        if (value !== undefined) warn(`Ignored ${flagOf(option)}, as there is no input for it to work on.`)
      return model
    }
    const load = async (checked: ReadOptions): Promise<Model> =>
      isAbsent ? command.help({ error: true }) : ((await loadIfAny(checked)) ?? read(''))
    const { pieces, warnings } = await action(options, { files, guard, load, loadIfAny })
    warnings.forEach(warn)
    await print(pieces)
  })
}
