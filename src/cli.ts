#!/usr/bin/env node
import { isMainThread } from 'node:worker_threads'
// The `zetland` command.
import { Command, CommanderError } from 'commander'
import manifest from '../package.json' with { type: 'json' }
import { IMAGE_JOB, writeImage } from './command/image.ts'
import { inFlagTerms } from './command/messages.ts'
import { failedWrite, print } from './command/output.ts'
import { addSubcommand } from './command/subcommand.ts'
import { help, THREADS_FLAG } from './command/threads.ts'
import { TILE_JOB, writeTiles } from './command/tiles.ts'
import { printUrl, URL_JOB } from './command/url.ts'
import {
  CONVERT_OPTIONS,
  checkConvertOptions,
  checkMapOptions,
  convert,
  IMAGE_OPTIONS,
  INSPECT_OPTIONS,
  type InspectOptions,
  inspect,
  jsonPieces,
  MAP_OPTIONS,
  parseOptions,
  previewMap,
  STATUS_OF_CODE,
  signLink,
  TILE_OPTIONS,
  wrap,
  wrapList,
  ZetlandError,
} from './library.ts'

const EXIT = { badInput: 1, badUsage: 2 }
const EPILOGUE = `
FILE may be WKT, WKB, GeoJSON, Esri JSON, TopoJSON, KML, KMZ, GPX, TCX, CSV, xlsx, polylines or a shapefile,
zipped, gzipped or not. The other files of a .shp are found beside it.
Results go to standard output, and warnings to standard error.
Exit codes: 0 done; 1 the input could not be read or fitted, or the result written; 2 a bad command or option.

Examples:
  zetland url coast.geojson --max-length 2083
  zetland convert --to wkt --tolerance 25 < track.gpx
  zetland image coast.geojson --scale 2 --output map.png
  zetland image districts.xlsx --as polygon --group-by District --each --output 'maps/{District}.png'
  zetland tiles counties.zip --output counties.pmtiles`

const program = new Command('zetland')
  .description('Shows geometry as a static-map URL, vector tiles or an image, and converts it.')
  .version(manifest.version)
  .addHelpText('afterAll', EPILOGUE)
  .exitOverride()
const subcommand = addSubcommand.bind(undefined, program)

subcommand('url', 'print the most faithful static-map URL that fits', MAP_OPTIONS, printUrl)
  .option('--json', 'Print the lengths, counts and errors too.')
  .option('--each', 'Print CSV: the properties and the URL of each feature. With --json, a line of JSON for each.')
  .option(...THREADS_FLAG)

subcommand('convert', 'write the geometry in another format', CONVERT_OPTIONS, async (given, { load }) => {
  const options = checkConvertOptions(given)
  return convert(await load(options), options)
})

subcommand('inspect', 'count and measure each feature, as JSON', INSPECT_OPTIONS, async (given, { load }) => {
  const options = parseOptions<InspectOptions>(INSPECT_OPTIONS, given)
  const { features, warnings } = inspect(await load(options), options)
  // Feature by feature, as the whole may be too long for a string.
  const close = `${features.length > 0 ? '\n  ' : ''}],\n  "warnings": ${[...jsonPieces(warnings, '  ')].join('')}\n}`
  return {
    pieces: wrapList('{\n  "features": [', features, (each) => wrap('\n    ', jsonPieces(each, '    '), ''), close),
    warnings,
  }
})

subcommand('preview', 'print an SVG of what the URL draws', MAP_OPTIONS, async (given, { load }) => {
  const options = checkMapOptions(given)
  const { svg, warnings } = previewMap(await load(options), options)
  return { pieces: [svg], warnings }
})

subcommand('image', 'draw the map itself, as a PNG, JPEG or WebP', IMAGE_OPTIONS, writeImage)
  .option(
    '--output <file>',
    'The file to write, such as map.png. Its extension sets the format. Standard output if left out.',
  )
  .option('--each', 'Draw each feature, into the file that --output names with its properties, as in maps/{name}.png.')
  .option('--list', 'With --each, print CSV: the properties and the file of each feature.')
  .option(...THREADS_FLAG)

subcommand('tiles', 'write vector tiles as a PMTiles archive', TILE_OPTIONS, writeTiles)
  .requiredOption('--output <file>', 'The archive to write, such as out.pmtiles, or "-" for standard output.')
  .option(...THREADS_FLAG)

program
  .command('sign')
  .description('sign a link to a Zetland service, with LINK_SECRET from the environment')
  .argument('<LINK>', 'A path and query, such as "/v1/map?shape=ID", or a whole address.')
  .option('--expires <value>', 'When it stops working: seconds since 1970, or a time such as 2030-01-31T12:00Z.')
  .action(async (link: string, { expires }: { expires?: string }) => {
    const time = expires === undefined ? undefined : /^\d+$/.test(expires) ? Number(expires) : new Date(expires)
    await print([await signLink(link, process.env.LINK_SECRET ?? '', { expires: time })])
  })

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badUsage
  const isFileError = error instanceof Error && 'syscall' in error
  if (!(error instanceof ZetlandError) && !isFileError) throw error
  // A reader such as `head` may stop early, which is no fault.
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') return 0
  console.error(`error: ${isFileError ? error.message : inFlagTerms(error.message)}`)
  return error instanceof ZetlandError && STATUS_OF_CODE[error.code] === 400 ? EXIT.badUsage : EXIT.badInput
}

if (isMainThread) {
  process.stdout.on('error', (error) => process.exit(exitCodeFor(failedWrite(error, 'standard output'))))
  process.exitCode = await program.parseAsync().then(() => 0, exitCodeFor)
} else help([URL_JOB, IMAGE_JOB, TILE_JOB])
