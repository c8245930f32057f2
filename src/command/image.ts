// `zetland image`.
import { extname } from 'node:path'
import {
  checkImageOptions,
  type ImageHost,
  type ImageOptions,
  imageDrawer,
  isMapUrl,
  prepareImage,
  readFeatures,
  ZetlandError,
} from '../library.ts'
import { eachJob, runEach, startList } from './each.ts'
import { checkTemplate, fileNamesOf, folderOf } from './file-names.ts'
import { destinationOf, guardOf, save, saveInside } from './output.ts'
import type { Action, Inputs } from './subcommand.ts'
import { threadsOf } from './threads.ts'
import { DiskTileCache } from './tile-cache.ts'

const FORMAT_OF_EXTENSION: Record<string, ImageOptions['format']> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.webp': 'webp',
}
const FETCHED = /^https?:/i
const OTHER_PICTURES = /^\.(svgz?|pdf|eps|gif|bmp|tiff?|avif|heic|jxl)$/

const hostOf = (): Partial<ImageHost> => ({ store: new DiskTileCache(), readsFiles: true })

export const IMAGE_JOB = eachJob('image', (options: ImageOptions) => imageDrawer(options, hostOf()))

export const writeImage: Action = async ({ output, each, list, threads, ...given }, inputs) => {
  if (list && !each) throw new ZetlandError('bad-option', '--list needs --each.')
  const destination = each ? checkTemplate(output) : destinationOf(output, 'An image')
  const options = checkImageOptions({ ...given, format: given.format ?? formatOf(destination) })
  const guardBase = guardOf([options.archive, options.style].filter((path) => typeof path === 'string'))
  if (each) {
    const guard = (path: string): void => {
      guardBase(path)
      inputs.guard(path)
    }
    await writeEach(destination, options, { ...inputs, guard }, !!list, threadsOf(threads))
    return { pieces: [], warnings: [] }
  }
  guardBase(destination)
  const { files, load, loadIfAny } = inputs
  const hasView = (options.center && options.zoom !== undefined) || options.bbox
  // A map's URL has a view too, which its model would not.
  const input = files.length === 1 && isMapUrl(files[0]) ? files[0] : await (hasView ? loadIfAny : load)(options)
  const { bytes, warnings } = await prepareImage(input, options, hostOf()).draw()
  await save(destination, () => [bytes])
  return { pieces: [], warnings }
}

async function writeEach(
  template: string,
  options: ImageOptions,
  inputs: Inputs,
  lists: boolean,
  threads?: number,
): Promise<void> {
  const { model, indexes } = readFeatures(await inputs.load(options), { feature: options.feature })
  const paths = fileNamesOf(template, model)
  for (const index of indexes) inputs.guard(paths[index])
  const rowOf = lists ? await startList(model, 'file') : undefined
  // Each thread would fetch for itself what one fetches once.
  const fetches =
    options.iconHosts || Object.values(options).some((value) => typeof value === 'string' && FETCHED.test(value))
  await runEach({
    ...{ job: IMAGE_JOB, model, indexes, options, threads: threads ?? (fetches ? 1 : undefined) },
    showsProgress: !lists || !process.stdout.isTTY,
    async deliver(index, { value }) {
      if (value) await saveInside(folderOf(template), paths[index], value.bytes)
      return rowOf?.(index, value && paths[index]) ?? []
    },
  })
}

function formatOf(path: string): ImageOptions['format'] {
  const extension = extname(path).toLowerCase()
  if (!OTHER_PICTURES.test(extension)) return FORMAT_OF_EXTENSION[extension]
  throw new ZetlandError(
    'bad-option',
    `--output ends in ${extension}, which is not drawn; expected .png, .jpg or .webp.`,
  )
}
