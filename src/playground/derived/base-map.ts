// The base map, and who draws on it: the service on its own streets, and the browser on any other.
import { BUILT_IN_STYLES, type Model, mapImage, PUBLIC_STYLES } from '../../library.ts'
import { addressOf, ask, type Picture, stylesFor } from '../service.ts'
import type { Doc, Options } from '../state/document.ts'
import { filled } from './geometry.ts'
import { mapUrlOf, styleOfUrl } from './map-url.ts'

/** `sample` is the few streets that come with the page, for a service that gives none. */
export type Supplier = 'built-in' | 'service' | 'sample' | 'public'

export interface Base {
  supplier: Supplier
  options: Options
  /** For the service's streets. */
  key?: string
  warnings?: string[]
}

/** The styles of streets to choose from. The first is the default. */
export async function streetStylesOf({ picture }: Doc): Promise<{ names: readonly string[]; supplier: Supplier }> {
  const names = await stylesFor(filled(picture).key)
  return names.length > 0 ? { names, supplier: 'service' } : { names: BUILT_IN_STYLES, supplier: 'sample' }
}

/** Until one is chosen on the page, a pasted URL chooses. */
export async function baseOf(doc: Doc): Promise<Base> {
  const { style: chosen, key } = filled(doc.picture)
  if (chosen === 'world' || chosen === 'none') return { supplier: 'built-in', options: { basemap: chosen } }
  const mapUrl = chosen ? undefined : mapUrlOf(doc)?.value
  const { names, supplier } = await streetStylesOf(doc)
  const { style = chosen, warnings = [] } = mapUrl ? styleOfUrl(mapUrl, names) : {}
  const isOffered = names.includes(style)
  if (!isOffered && Object.hasOwn(PUBLIC_STYLES, style)) return { supplier: 'public', options: { style } }
  return { supplier, options: { style: isOffered ? style : names[0] }, key, warnings }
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
