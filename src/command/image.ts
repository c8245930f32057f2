// `zetland image`.
import { extname } from 'node:path'
import { checkImageOptions, type ImageOptions, isMapUrl, prepareImage, ZetlandError } from '../library.ts'
import { destinationOf, guardOf, save } from './output.ts'
import type { Action } from './subcommand.ts'
import { DiskTileCache } from './tile-cache.ts'

const FORMAT_OF_EXTENSION: Record<string, ImageOptions['format']> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.webp': 'webp',
}
const OTHER_PICTURES = /^\.(svgz?|pdf|eps|gif|bmp|tiff?|avif|heic|jxl)$/

export const writeImage: Action = async ({ output, ...given }, load, loadIfAny, file) => {
  const destination = destinationOf(output, 'An image')
  const options = checkImageOptions({ ...given, format: given.format ?? formatOf(destination) })
  guardOf([options.archive, options.style].filter((path) => typeof path === 'string'))(destination)
  const hasView = (options.center && options.zoom !== undefined) || options.bbox
  // A map's URL has a view too, which its model would not.
  const input = file && isMapUrl(file) ? file : await (hasView ? loadIfAny : load)(options)
  const { bytes, warnings } = await prepareImage(input, options, {
    store: new DiskTileCache(),
    readsFiles: true,
  }).draw()
  await save(destination, () => [bytes])
  return { pieces: [], warnings }
}

function formatOf(path: string): ImageOptions['format'] {
  const extension = extname(path).toLowerCase()
  if (!OTHER_PICTURES.test(extension)) return FORMAT_OF_EXTENSION[extension]
  throw new ZetlandError(
    'bad-option',
    `--output ends in ${extension}, which is not drawn; expected .png, .jpg or .webp.`,
  )
}
