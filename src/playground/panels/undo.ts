// Undo and redo, by button, key and menu. The browser's own history of each text box is never used.
import { byId } from '../dom.ts'
import type { History } from '../state/history.ts'

export function connectUndo(history: History): void {
  const [undo, redo] = ['undo', 'redo'].map(byId<HTMLButtonElement>)
  undo.onclick = () => history.undo()
  redo.onclick = () => history.redo()
  const step = (event: Event, isRedo: boolean): void => {
    event.preventDefault()
    if (isRedo) history.redo()
    else history.undo()
  }
  document.addEventListener('keydown', (event) => {
    // A keyboard with no Latin letters has its shortcuts where a US one does.
    const letter = (/^[ -~]$/.test(event.key) ? event.key : event.code?.replace('Key', ''))?.toLowerCase()
    if (event.altKey || !(event.ctrlKey || event.metaKey)) return
    if (letter === 'z' || (letter === 'y' && event.ctrlKey)) step(event, event.shiftKey || letter === 'y')
  })
  document.addEventListener('beforeinput', (event) => {
    if (event.inputType.startsWith('history')) step(event, event.inputType === 'historyRedo')
  })
  history.watch(() => {
    undo.disabled = !history.canUndo
    redo.disabled = !history.canRedo
  })
}
