// Brings the tab on view up to date with the document. The other tabs cost nothing until they are chosen.
import { conversionOf } from '../derived/conversion.ts'
import { outputOf } from '../derived/output.ts'
import { byId } from '../dom.ts'
import type { Doc } from '../state/document.ts'
import type { History } from '../state/history.ts'
import { showComparison } from './comparison.ts'
import { showLook } from './look.ts'
import { showMessages } from './messages.ts'
import { showOutput } from './output.ts'
import { showPicture } from './picture.ts'

export async function showResults(history: History): Promise<void> {
  const { doc } = history
  const { tab, output: kind } = doc.view
  showLook(history)
  const warnings =
    tab === 'picture' ? await showPicture(history) : tab === 'url' ? showComparison(doc) : conversionNotes(doc)
  const output = await outputOf(doc)
  if (!warnings || doc !== history.doc) return
  showMessages(byId('warnings'), warnings)
  showOutput(output, tab === 'convert' && kind === 'result')
  byId('results').ariaBusy = 'false'
}

function conversionNotes(doc: Doc): string[] {
  const { value, error } = conversionOf(doc) ?? {}
  return error ? [error.message] : (value?.warnings ?? [])
}
