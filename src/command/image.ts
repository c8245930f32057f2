// `zetland image`.
import { checkImageOptions, prepareImage } from '../library.ts'
import { destinationOf, save } from './output.ts'
import type { Action } from './subcommand.ts'
import { DiskTileCache } from './tile-cache.ts'

export const writeImage: Action = async ({ output, ...given }, load, loadIfAny) => {
  const options = checkImageOptions(given)
  const destination = destinationOf(output, 'A PNG')
  const model = await ((options.center && options.zoom !== undefined) || options.bbox ? loadIfAny : load)(options)
  const { png, warnings } = await prepareImage(model, options, { store: new DiskTileCache(), readsFiles: true }).draw()
  await save(destination, () => [png])
  return { pieces: [], warnings }
}
