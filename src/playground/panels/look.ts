// A control that would change nothing is put away, or has a note that says why.
import { hasOwnStyle, withoutOwnStyles } from '../derived/edits.ts'
import { geometryOf, readsOneFeature } from '../derived/geometry.ts'
import { mapUrlOf } from '../derived/map-url.ts'
import { chosenOptionsOf } from '../derived/picture.ts'
import { button, byId, withCommas } from '../dom.ts'
import type { History } from '../state/history.ts'
import { controlsOf } from './forms.ts'
import { showMessages } from './messages.ts'

const FROM_URL = 'The size, the view and the colours are those of the URL.'

export function showLook(history: History): void {
  const { doc } = history
  const isPicture = doc.view.tab === 'picture'
  const isFromUrl = isPicture && !!mapUrlOf(doc)
  const isFilledByValue = isPicture && 'fillBy' in chosenOptionsOf(doc)
  const view = controlsOf('picture').filter(({ name }) => name === 'scale' || name === 'zoom')
  for (const { parentElement: label, type } of [...controlsOf('look'), ...view])
    label?.toggleAttribute('hidden', isFromUrl || (isFilledByValue && type === 'color'))
  byId('palette').hidden = !isFilledByValue
  showMessages(byId('look-notes'), isFromUrl ? [FROM_URL] : isFilledByValue ? [] : ownStyleNotes(history))
}

function ownStyleNotes(history: History): Node[][] {
  const features = geometryOf(history.doc).model?.features ?? []
  const count = features.filter(hasOwnStyle).length
  if (count === 0) return []
  const which =
    features.length === 1
      ? 'The feature has'
      : count === features.length
        ? 'Every feature has'
        : `${withCommas(count)} of the features ${count === 1 ? 'has' : 'have'}`
  const remove = button('Use these instead', 'link', () => history.change(withoutOwnStyles(history.doc)))
  const note = new Text(`${which} a style in the input, which outranks these colours. `)
  return [readsOneFeature(history.doc) ? [note] : [note, remove]]
}
