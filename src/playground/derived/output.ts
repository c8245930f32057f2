// The text that can be copied: the result itself, or a way to get it again.
import type { Model } from '../../library.ts'
import { addressOf } from '../service.ts'
import type { Doc, Options, Source } from '../state/document.ts'
import { type Base, baseOf } from './base-map.ts'
import { conversionOf, hasPluses } from './conversion.ts'
import { geometryOf } from './geometry.ts'
import { mapUrlOf, servedUrl } from './map-url.ts'
import { chosenOptionsOf, isUrlAlone, pictureOptionsOf } from './picture.ts'
import { type Portable, portableOf } from './portable.ts'
import { commandFor, curlFor, curlToSave, fileNameOf, type Job, programFor } from './recipes.ts'
import { bestOf, urlOptionsOf } from './urls.ts'

/** Many servers and mail programs take no longer address. */
const MAX_LINK_LENGTH = 8000
const SAMPLE_ARCHIVE = 'samples/perth.pmtiles'
const RECIPES: Record<string, (job: Job) => string> = { command: commandFor, library: programFor, curl: curlFor }
const NOTES = {
  archive: `${SAMPLE_ARCHIVE} has only the sample's streets. For other places, name a PMTiles archive of your own.`,
  unserved: 'This service does not give that base map, so this draws the built-in world in its place.',
  long: 'The geometry does not fit in a link. POST it to /v1/shapes, and put the id that comes back in place of SHAPE_ID.',
  moved: "This is your URL with this service's address, and without your key.",
}

export interface Output {
  text: string
  notes?: string[]
  /** The file that the text names. */
  file?: Required<Source>
}

export async function outputOf(doc: Doc): Promise<Output> {
  const { model, error } = geometryOf(doc)
  const { tab, output: kind } = doc.view
  if (error && tab !== 'convert') return { text: '' }
  if (tab === 'picture') return model || mapUrlOf(doc)?.value ? pictureOutput(doc, model) : { text: '' }
  if (!model) return { text: '' }
  if (kind === 'result')
    return { text: (tab === 'url' ? bestOf(doc)?.value?.url : conversionOf(doc)?.value?.text) ?? '' }
  const task =
    tab === 'url'
      ? ({ name: 'url', options: urlOptionsOf(doc) } as const)
      : ({ name: 'convert', options: { to: doc.convert.to }, hasPluses: hasPluses(doc.convert) } as const)
  return recipeOf(kind, { ...task, ...portableOf(doc, model) })
}

export function pictureNameOf(doc: Doc): string {
  const { format = 'png' } = pictureOptionsOf(doc)
  return `map.${format === 'jpeg' ? 'jpg' : format}`
}

/** With no model, it is of a pasted URL that has only a view. */
async function pictureOutput(doc: Doc, model: Model | undefined): Promise<Output> {
  const kind = doc.view.output
  const [mapUrl, chosen, all, output] = [
    mapUrlOf(doc)?.value,
    chosenOptionsOf(doc),
    pictureOptionsOf(doc),
    pictureNameOf(doc),
  ]
  const isAlone = isUrlAlone(doc)
  const portable = model && portableOf(doc, model)
  const base = await baseOf(doc)
  if (kind === 'command' || kind === 'library') {
    const [under, ...notes] = ownBase(base)
    const input = mapUrl ? { source: { content: mapUrl.url }, reading: {}, isMapUrl: true } : portable
    return {
      ...recipeOf(kind, { name: 'image', ...(input as Portable), options: { ...under, ...chosen }, output }),
      notes,
    }
  }

  const [under, ...notes] = servedBase(base)
  const options = { ...under, ...all }
  if (mapUrl && isAlone) {
    const link = servedUrl(mapUrl, base.key)
    return { text: kind === 'curl' ? curlToSave(link, output) : link, notes: [NOTES.moved, ...notes] }
  }
  if (!portable) {
    const link = addressOf('v1/image', options)
    return { text: kind === 'curl' ? curlToSave(link, output) : link, notes }
  }
  const job: Job = { name: 'image', ...portable, options, output }
  return kind === 'curl' ? { ...recipeOf(kind, job), notes } : linkFor(job, notes)
}

function recipeOf(kind: string, job: Job): Output {
  const name = job.isMapUrl ? undefined : fileNameOf(job.source)
  return { text: RECIPES[kind](job), file: name ? { ...job.source, name } : undefined }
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
  // Only line ends are trimmed, as a tab at either end is a table's empty cell.
  const link = isShort && addressOf('v1/image', { ...options, ...reading, geometry: content.replace(/[\r\n]+$/, '') })
  if (link && link.length <= MAX_LINK_LENGTH) return { text: link, notes }
  return { text: addressOf('v1/image', { shape: 'SHAPE_ID', ...options, ...reading }), notes: [NOTES.long, ...notes] }
}
