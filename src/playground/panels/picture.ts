// The picture, and the controls that depend on the geometry or the service.
import { BUILT_IN_STYLES } from '../../library.ts'
import { streetStylesOf } from '../derived/base-map.ts'
import { geometryOf } from '../derived/geometry.ts'
import { pictureNameOf } from '../derived/output.ts'
import { type Drawing, drawingOf, pictureOptionsOf } from '../derived/picture.ts'
import { byId, download, showBlob, withCommas } from '../dom.ts'
import { meansNoStreets, type Picture } from '../service.ts'
import type { Doc } from '../state/document.ts'
import type { History } from '../state/history.ts'
import { offer, showDefaults, showForms } from './forms.ts'
import { messageOf } from './messages.ts'

const NO_STREETS = 'There are no streets here in this base map. For streets anywhere, pass style=openfreemap/liberty.'

const image = byId<HTMLImageElement>('image')
let shown: Picture | undefined

export function connectPicture(history: History): void {
  offerStyles(BUILT_IN_STYLES)
  // The picture on view may be of an earlier document, so this asks for that of the present one.
  byId('download').onclick = async () => {
    const { doc } = history
    const name = pictureNameOf(doc)
    const { picture } = await drawingOf(doc)
    if (picture) download(picture.blob, name)
  }
}

/** Gives the picture's warnings, or nothing if the document changed while it was drawn. */
export async function showPicture(history: History): Promise<string[] | undefined> {
  const { doc } = history
  const names = geometryOf(doc).propertyNames.map((name): [string, string] => [name, name])
  for (const id of ['label', 'fill-by']) offer(byId(id), [['', names.length > 0 ? 'None' : 'No properties'], ...names])
  showForms(doc)
  const [drawing, styles] = await Promise.all([drawingOf(doc), streetStylesOf(doc)])
  if (doc !== history.doc) return undefined
  offerStyles(styles.names)
  showDefaults(doc, { style: drawing.base?.options.style, format: pictureOptionsOf(doc).format })
  showDrawing(drawing, doc)
  const warnings = drawing.picture?.warnings ?? []
  return warnings.map((warning) => (meansNoStreets(warning) ? NO_STREETS : warning))
}

function offerStyles(names: readonly string[]): void {
  offer(
    byId('styles'),
    names.map((name) => [name, name[0].toUpperCase() + name.slice(1)]),
  )
}

function showDrawing({ picture, base, fault = '' }: Drawing, doc: Doc): void {
  if (picture !== shown) showBlob(image, picture?.blob)
  shown = picture
  const { size = '640', format = 'png' } = pictureOptionsOf(doc)
  image.width = Number.parseInt(size, 10) || 0
  byId('image-fault').replaceChildren(...messageOf(fault))
  byId('image-empty').hidden = !!(picture || fault)
  byId('image-size').textContent = picture ? `${withCommas(Math.ceil(picture.blob.size / 1000))}\u00a0kB` : ''
  byId('image-place').textContent = base
    ? `Drawn ${base.supplier === 'service' ? 'by this service' : 'in your browser'}`
    : ''
  const save = byId<HTMLButtonElement>('download')
  save.disabled = !picture
  save.textContent = `Download ${format.toUpperCase().replace('WEBP', 'WebP')}`
}
