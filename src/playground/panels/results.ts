// Brings the tab on view up to date with the document. The other tabs cost nothing until they are chosen.
import { hasOwnStyle, withoutOwnStyles } from '../derived/edits.ts'
import { geometryOf } from '../derived/geometry.ts'
import { conversionOf, outputOf } from '../derived/output.ts'
import { pictureOptionsOf } from '../derived/picture.ts'
import { button, byId, withCommas } from '../dom.ts'
import type { Doc } from '../state/document.ts'
import type { History } from '../state/history.ts'
import { showComparison } from './comparison.ts'
import { controlsOf } from './forms.ts'
import { showMessages } from './messages.ts'
import { showOutput } from './output.ts'
import { showPicture } from './picture.ts'

export async function showResults(history: History): Promise<void> {
  const { doc } = history
  const { tab, output: kind } = doc.view
  const isFilledByValue = tab === 'picture' && 'fillBy' in pictureOptionsOf(doc)
  for (const control of controlsOf('look')) control.disabled = isFilledByValue && control.type === 'color'
  byId('palette').hidden = !isFilledByValue
  showMessages(byId('look-notes'), isFilledByValue ? [] : ownStyleNotes(history))

  const warnings =
    tab === 'picture' ? await showPicture(history) : tab === 'url' ? showComparison(doc) : conversionNotes(doc)
  const output = await outputOf(doc)
  if (!warnings || doc !== history.doc) return
  showMessages(byId('warnings'), warnings)
  showOutput(output, tab === 'convert' && kind === 'result')
  byId('results').ariaBusy = 'false'
}

function conversionNotes(doc: Doc): string[] {
  const { model } = geometryOf(doc)
  const { value, error } = model ? conversionOf(model, doc.convert) : {}
  return error ? [error.message] : (value?.warnings ?? [])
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
  return [[new Text(`${which} a style in the input, which outranks these colours. `), remove]]
}
