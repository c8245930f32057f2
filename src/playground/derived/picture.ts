// The picture's options, and the picture.
import { checkImageOptions, prepareImage, servedPixelsFor } from '../../library.ts'
import { addressOf, ask, isRefusal, type Picture } from '../service.ts'
import type { Doc, Options } from '../state/document.ts'
import { type Base, baseOf, drawHere, drawView } from './base-map.ts'
import { filled, geometryOf } from './geometry.ts'
import { mapUrlOf, servedUrl } from './map-url.ts'
import { attempt, memo } from './memo.ts'
import { portableOf } from './portable.ts'

const FILL_ALPHA = '33'

export interface Drawing {
  picture?: Picture
  base?: Base
  fault?: string
}

/** The options that a picture and a provider's URL share. */
export function lookOf({ look, reading }: Doc): Options {
  const { stroke, fill } = look
  return filled({
    ...look,
    stroke: stroke.slice(1),
    fill: fill.slice(1) + FILL_ALPHA,
    antimeridian: reading.antimeridian,
  })
}

/**
 * Those that the page's controls give, but for the base map. A pasted URL has its own look, scale and view.
 * A property that this geometry lacks stays in the document, for the next that has it.
 */
export function chosenOptionsOf(doc: Doc): Options {
  const { propertyNames } = geometryOf(doc)
  const { style: _style, key: _key, label, fillBy, palette, format, scale, zoom, ...others } = doc.picture
  const isFilledByValue = propertyNames.includes(fillBy)
  return filled({
    ...(!mapUrlOf(doc) && { ...lookOf(doc), scale, zoom }),
    ...(isFilledByValue && { stroke: undefined, fill: undefined, fillBy, palette }),
    ...(propertyNames.includes(label) && { label }),
    ...others,
    format,
  })
}

/** Whether the page adds nothing to a pasted URL. */
export function isUrlAlone(doc: Doc): boolean {
  return !!mapUrlOf(doc) && !doc.picture.style && Object.keys(chosenOptionsOf(doc)).length === 0
}

export function pictureOptionsOf(doc: Doc): Options {
  return { ...mapUrlOf(doc)?.value?.options, ...chosenOptionsOf(doc) }
}

/** The same document gives the same drawing, unless that failed and may work another time. */
export function drawingOf(doc: Doc): Promise<Drawing> {
  const slot = slotFor(geometryOf(doc), doc.look, doc.picture)
  slot.drawing ??= draw(doc).catch((error) => {
    if (!isRefusal(error)) throw error
    slot.drawing = undefined
    return { fault: error.message }
  })
  return slot.drawing
}

const slotFor = memo((..._inputs: unknown[]): { drawing?: Promise<Drawing> } => ({}))

async function draw(doc: Doc): Promise<Drawing> {
  const [{ model = null, error }, mapUrl] = [geometryOf(doc), mapUrlOf(doc)]
  if (error || !(model || mapUrl)) return {}
  if (mapUrl?.error) throw mapUrl.error
  const [options, isAlone] = [pictureOptionsOf(doc), isUrlAlone(doc)]
  const base = await baseOf(doc)
  const done = ({ blob, warnings }: Picture): Drawing => ({
    base,
    picture: { blob, warnings: [...(mapUrl?.value.warnings ?? []), ...(base.warnings ?? []), ...warnings] },
  })
  if (base.supplier !== 'service') return done(await drawHere(model, base, options))

  // The service makes a URL's picture smaller if it must, where a caller's own options would be refused.
  if (mapUrl && isAlone && attempt(() => checkImageOptions(options, servedPixelsFor(options))).error)
    return { base, picture: await ask(servedUrl(mapUrl.value, base.key)) }
  // What the service would refuse is found here, so that a half-typed value costs no request.
  checkImageOptions(options, servedPixelsFor(options))
  prepareImage(model, options)
  if (!model) return done(await drawView(base, options))
  const { source, reading } = portableOf(doc, model)
  const address = addressOf('v1/image', { ...base.options, ...options, ...reading, key: base.key })
  return done(await ask(address, { method: 'POST', body: new Blob([source.content as BlobPart]) }))
}
