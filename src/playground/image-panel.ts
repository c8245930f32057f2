// The map itself, as a PNG to download.
import { type MapImage, type Model, mapImage, ZetlandError } from '../library.ts'
import { byId, element, valuesOf, withCommas } from './dom.ts'

/** What is shown, or on its way. */
let latest: unknown[] = []

/** Of the static map's options, it takes those of the look. */
export async function showImage(model: Model | undefined, given: Record<string, string>): Promise<void> {
  const { size, stroke, fill, strokeWidth } = given
  const options: object = { size, stroke, fill, strokeWidth, ...valuesOf('image-options') }
  const inputs = [model, JSON.stringify(options)]
  if (inputs.every((input, at) => input === latest[at])) return
  latest = inputs

  let result: MapImage | undefined
  let fault = ''
  try {
    result = model && (await mapImage(model, options))
  } catch (error) {
    if (!(error instanceof ZetlandError)) throw error
    fault = error.message
  }
  if (latest !== inputs) return

  const [image, link] = [byId<HTMLImageElement>('image'), byId<HTMLAnchorElement>('download')]
  URL.revokeObjectURL(link.href)
  image.hidden = link.hidden = !result
  if (result) {
    image.src = link.href = URL.createObjectURL(new Blob([result.png], { type: 'image/png' }))
    image.width = Number.parseInt(size ?? '640', 10)
    link.textContent = `Download PNG (${withCommas(Math.ceil(result.png.length / 1000))} kB)`
  }
  byId('image-fault').textContent = fault
  byId('image-warnings').replaceChildren(...(result?.warnings ?? []).map((warning) => element('li', warning)))
}
