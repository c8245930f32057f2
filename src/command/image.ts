// `zetland image`.
import { checkImageOptions, prepareImage, ZetlandError } from '../library.ts'
import { writeWhole } from './output.ts'
import type { Action } from './subcommand.ts'
import { DiskTileCache } from './tile-cache.ts'

export const writeImage: Action = async ({ output, ...given }, load, loadIfAny) => {
  const options = checkImageOptions(given)
  const path = output === '-' ? undefined : (output as string | undefined)
  if (path === undefined && process.stdout.isTTY)
    throw new ZetlandError('bad-option', 'A PNG cannot be shown here. Name a file with --output, or redirect it.')
  const model = await (options.center && options.zoom !== undefined ? loadIfAny : load)(options)
  const { png, warnings } = await prepareImage(model, options, { cache: new DiskTileCache() }).draw()
  if (path === undefined) return { pieces: [png], warnings }
  await writeWhole(path, (file) => file.writeFile(png))
  return { pieces: [], warnings }
}
