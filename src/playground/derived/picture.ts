// The picture. The service draws it if it is on the service's streets, and otherwise the browser does.
import { BUILT_IN_STYLES, type Model, mapImage, PUBLIC_STYLES, prepareImage, ZetlandError } from '../../library.ts'
import { addressOf, ask, type Picture, ServiceError, stylesFor } from '../service.ts'
import type { Doc, Options } from '../state/document.ts'
import { filled, geometryOf } from './geometry.ts'
import { memo } from './memo.ts'
import { portableOf } from './portable.ts'

const FILL_ALPHA = '33'

/** Where a base map comes from. `sample` is the few streets that come with the page. */
export type Supplier = 'built-in' | 'service' | 'sample' | 'public'

export interface Base {
  supplier: Supplier
  options: Options
  /** For the service's streets. */
  key?: string
}

/** The styles of streets to choose from. The first is the default. */
export async function streetStylesOf({ picture }: Doc): Promise<{ names: readonly string[]; supplier: Supplier }> {
  const names = await stylesFor(filled(picture).key)
  return names.length > 0 ? { names, supplier: 'service' } : { names: BUILT_IN_STYLES, supplier: 'sample' }
}

export async function baseOf(doc: Doc): Promise<Base> {
  const { style, key } = filled(doc.picture)
  if (style === 'world' || style === 'none') return { supplier: 'built-in', options: { basemap: style } }
  const { names, supplier } = await streetStylesOf(doc)
  const isOffered = names.includes(style)
  if (!isOffered && Object.hasOwn(PUBLIC_STYLES, style)) return { supplier: 'public', options: { style } }
  return { supplier, options: { style: isOffered ? style : names[0] }, key }
}

/** The options that a picture and a provider's URL share. */
export function lookOf({ look, reading }: Pick<Doc, 'look' | 'reading'>): Options {
  const { stroke, fill } = look
  return filled({
    ...look,
    stroke: stroke.slice(1),
    fill: fill.slice(1) + FILL_ALPHA,
    antimeridian: reading.antimeridian,
  })
}

/** All but the base map's. A property that this geometry lacks is kept in the document for the next that has it. */
export function pictureOptionsOf(doc: Doc): Options {
  const { propertyNames } = geometryOf(doc)
  const { style: _style, key: _key, label, fillBy, palette, format, ...others } = doc.picture
  const { stroke, fill, ...look } = lookOf(doc)
  return filled({
    ...look,
    ...(propertyNames.includes(fillBy) ? { fillBy, palette } : { stroke, fill }),
    ...(propertyNames.includes(label) && { label }),
    ...others,
    ...(format !== 'png' && { format }),
  })
}

export type Drawing = { picture?: Picture; base?: Base; fault?: string }

/** The same document gives the same drawing, unless that failed and may work another time. */
export function drawingOf(doc: Doc): Promise<Drawing> {
  const slot = slotFor(geometryOf(doc), doc.look, doc.picture)
  slot.drawing ??= draw(doc).catch((error) => {
    if (!(error instanceof ZetlandError || error instanceof ServiceError)) throw error
    slot.drawing = undefined
    return { fault: error.message }
  })
  return slot.drawing
}

const slotFor = memo((..._inputs: unknown[]): { drawing?: Promise<Drawing> } => ({}))

async function draw(doc: Doc): Promise<Drawing> {
  const { model, error } = geometryOf(doc)
  if (!model || error) return {}
  const options = pictureOptionsOf(doc)
  const base = await baseOf(doc)
  if (base.supplier !== 'service') return { base, picture: await drawHere(model, base, options) }
  // What is wrong with the options is found here, so that a half-typed value costs no request.
  prepareImage(model, options)
  const { source, reading } = portableOf(doc, model)
  const address = addressOf('v1/image', { ...base.options, ...options, ...reading, key: base.key })
  return { base, picture: await ask(address, { method: 'POST', body: new Blob([source.content as BlobPart]) }) }
}

/** The base map alone. */
export function drawView(base: Base, view: Options): Promise<Picture> {
  if (base.supplier !== 'service') return drawHere(null, base, view)
  return ask(addressOf('v1/image', { ...base.options, ...view, key: base.key }))
}

export async function drawHere(model: Model | null, base: Base, options: Options): Promise<Picture> {
  const archive = base.supplier === 'sample' ? await sampleStreets() : undefined
  const { bytes, type, warnings } = await mapImage(model, { ...base.options, ...options, archive })
  return { blob: new Blob([bytes], { type }), warnings }
}

let sampleArchive: Promise<Uint8Array> | undefined

/** Whole, as static assets are not served by range. */
function sampleStreets(): Promise<Uint8Array> {
  sampleArchive ??= ask(addressOf('perth.pmtiles')).then(
    async ({ blob }) => new Uint8Array(await blob.arrayBuffer()),
    (error) => {
      sampleArchive = undefined
      throw error
    },
  )
  return sampleArchive
}
