// Controls change the document, and the page is then derived from it. Nothing on the page updates anything else.
import './styles/base.css'
import './styles/layout.css'
import { byId } from './dom.ts'
import { DrawingMap } from './map/drawing-map.ts'
import { showLimit } from './panels/comparison.ts'
import { connectForms } from './panels/forms.ts'
import { connectInput, showReading, withSample } from './panels/input.ts'
import { connectOutput } from './panels/output.ts'
import { connectPicture } from './panels/picture.ts'
import { showResults } from './panels/results.ts'
import { connectUndo } from './panels/undo.ts'
import { BLANK } from './state/document.ts'
import { History } from './state/history.ts'
import { restore, save } from './state/storage.ts'

const TYPING_PAUSE_MS = 200

const history = new History((await restore()) ?? withSample(BLANK, 'park'))
for (const connect of [connectInput, connectPicture, connectOutput, connectUndo, connectForms]) connect(history)
const map = new DrawingMap(history)

history.watch(showLimit)
history.watch(async (doc) => {
  byId('unsaved').hidden = await save(doc)
})

let pause: number | undefined
history.watch((_, isRunning) => {
  byId('results').ariaBusy = 'true'
  // The comparison follows the slider as it moves.
  const isTyping = isRunning && document.activeElement !== byId('budget')
  clearTimeout(pause)
  pause = window.setTimeout(showDerived, isTyping ? TYPING_PAUSE_MS : 0)
})

function showDerived(): void {
  showReading(history.doc)
  map.show(history.doc)
  showResults(history)
}
