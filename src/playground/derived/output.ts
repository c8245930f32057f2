// The text that can be copied: the result itself, or a way to get it again.
import { type FormatName, type Model, write } from '../../library.ts'
import { addressOf } from '../service.ts'
import type { Doc, Options, Source } from '../state/document.ts'
import { geometryOf } from './geometry.ts'
import { attempt, memo } from './memo.ts'
import { type Base, baseOf, pictureOptionsOf } from './picture.ts'
import { portableOf } from './portable.ts'
import { commandFor, curlFor, fileNameOf, type Job, programFor } from './recipes.ts'
import { bestOf, urlOptionsOf } from './urls.ts'

/** Many servers and mail programs take no longer address. */
const MAX_LINK_LENGTH = 8000
const SAMPLE_ARCHIVE = 'samples/perth.pmtiles'
const RECIPES: Record<string, (job: Job) => string> = { command: commandFor, library: programFor, curl: curlFor }
const NOTES = {
  archive: `${SAMPLE_ARCHIVE} has only the sample's streets. For other places, name a PMTiles archive of your own.`,
  unserved: 'This service does not give that base map, so this draws the built-in world in its place.',
  long: 'The geometry does not fit in a link. POST it to /v1/shapes, and put the id that comes back in place of SHAPE_ID.',
}

export interface Output {
  text: string
  notes: string[]
  /** The file that the text names. */
  file?: Required<Source>
}

export async function outputOf(doc: Doc): Promise<Output> {
  const { model, error } = geometryOf(doc)
  const { tab, output: kind } = doc.view
  if (!model || (error && tab !== 'convert')) return { text: '', notes: [] }
  if (kind === 'result' && tab === 'url') return { text: bestOf(doc)?.value?.url ?? '', notes: [] }
  if (kind === 'result' && tab === 'convert')
    return { text: conversionOf(model, doc.convert).value?.text ?? '', notes: [] }

  const { source, reading } = portableOf(doc, model)
  const { notes = [], ...task } = await taskOf(doc)
  const job = { ...task, source, reading }
  if (kind === 'result') return linkFor(job, notes)
  const name = fileNameOf(source)
  return { text: RECIPES[kind](job), notes, file: name ? { ...source, name } : undefined }
}

export function pictureNameOf({ picture: { format } }: Doc): string {
  return `map.${format === 'jpeg' ? 'jpg' : format}`
}

export const conversionOf = memo((model: Model, { to, plus }: Options) =>
  attempt(() => {
    const warnings: string[] = []
    const text = write(model, to as FormatName, { onWarning: (warning) => warnings.push(warning) })
    // Formats that need longitude and latitude say that they reprojected.
    if (model.srid !== undefined && model.srid !== 4326 && !warnings.some((each) => /^(Re|Un)projected/.test(each)))
      warnings.push(
        `These are the input's own coordinates, in EPSG:${model.srid}. For longitude and latitude, pass toSrid=4326.`,
      )
    return { text: to === 'wkt' && plus ? text.replaceAll(' ', '+') : text, warnings }
  }),
)

async function taskOf(doc: Doc): Promise<Pick<Job, 'name' | 'options' | 'output'> & { notes?: string[] }> {
  const { tab, output: kind } = doc.view
  if (tab === 'url') return { name: 'url', options: urlOptionsOf(doc) }
  if (tab === 'convert') return { name: 'convert', options: { to: doc.convert.to } }
  const options = pictureOptionsOf(doc)
  const [base, ...notes] = (kind === 'result' || kind === 'curl' ? servedBase : ownBase)(await baseOf(doc))
  return { name: 'image', options: { ...base, ...options }, output: pictureNameOf(doc), notes }
}

function servedBase({ supplier, options, key }: Base): [Options, ...notes: string[]] {
  if (supplier === 'sample' || supplier === 'public') return [{ basemap: 'world' }, NOTES.unserved]
  return [{ ...options, ...(key && { key }) }]
}

function ownBase({ supplier, options }: Base): [Options, ...notes: string[]] {
  return supplier === 'sample' || supplier === 'service'
    ? [{ archive: SAMPLE_ARCHIVE, ...options }, NOTES.archive]
    : [options]
}

function linkFor({ source: { content }, reading, options }: Job, notes: string[]): Output {
  const isShort = typeof content === 'string' && content.length < MAX_LINK_LENGTH
  const link = isShort && addressOf('v1/image', { ...options, ...reading, geometry: content.trim() })
  if (link && link.length <= MAX_LINK_LENGTH) return { text: link, notes }
  return { text: addressOf('v1/image', { shape: 'SHAPE_ID', ...options, ...reading }), notes: [NOTES.long, ...notes] }
}
