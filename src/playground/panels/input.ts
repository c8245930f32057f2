// The geometry as the user gave it, what was made of it, and where in it an error lies.

import states from '../../../samples/gallery/states.geojson'
import park from '../../../samples/lake-monger.geojson'
import coast from '../../../samples/shetland.geojson'
import { INPUT_FORMAT_NAMES, quote, type ZetlandError } from '../../library.ts'
import { type DocGeometry, geometryOf } from '../derived/geometry.ts'
import { button, byId, countWithNoun, element } from '../dom.ts'
import { type Doc, type Options, type Source, withOption, withSources, withText } from '../state/document.ts'
import { MAX_SHOWN_LENGTH, openFile, withFiles } from '../state/files.ts'
import type { History } from '../state/history.ts'
import { controlsOf, labelOf, offer, textOf } from './forms.ts'
import { messageOf, showMessages } from './messages.ts'

const SAMPLES: Record<string, Source & { size: string; picture?: Options }> = {
  park: { name: 'lake-monger.geojson', content: park, size: '640x480' },
  coast: { name: 'shetland.geojson', content: coast, size: '480x640' },
  states: { name: 'states.geojson', content: states, size: '640x480', picture: { fillBy: 'Joined', label: 'code' } },
}
const EXCERPT_REACH = 20

const box = byId<HTMLTextAreaElement>('input')
const hint = box.placeholder
/** Those that the box holds. Its value would not tell, as it changes line ends. */
let shown: Doc['sources'] | undefined

export function withSample(doc: Doc, sample: string): Doc {
  const { size, picture, ...source } = SAMPLES[sample]
  return { ...withSources(doc, [source]), look: { ...doc.look, size }, picture: { ...doc.picture, ...picture } }
}

export function connectInput(history: History): void {
  offer(byId('formats'), [['', 'Any'], ...INPUT_FORMAT_NAMES.map((name): [string, string] => [name, name])])
  box.addEventListener('input', (event) => {
    const doc = withText(history.doc, box.value)
    shown = doc.sources
    box.placeholder = hint
    const { inputType = '', data } = event as InputEvent
    const isKeystroke =
      /^(insert(Text|LineBreak|Composition)|deleteContent)/.test(inputType) && (data?.length ?? 0) <= 1
    history.change(doc, isKeystroke ? 'text' : undefined)
  })
  byId('clear').onclick = () => history.change(withSources(history.doc, []))
  for (const sample of Object.keys(SAMPLES))
    byId(`sample-${sample}`).onclick = () => history.change(withSample(history.doc, sample))
  connectFiles(history)
  history.watch((doc) => {
    showText(doc.sources)
    showSettings(doc, history)
  })
}

function connectFiles(history: History): void {
  const open = async (list: FileList | null): Promise<void> => {
    const files = await Promise.all([...(list ?? [])].map(openFile))
    if (files.length > 0) history.change(withFiles(history.doc, files))
  }
  const picker = byId<HTMLInputElement>('file')
  byId('open').onclick = () => picker.click()
  picker.onchange = async () => {
    await open(picker.files)
    picker.value = ''
  }
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      document.body.classList.toggle('dropping', type === 'dragover')
      if (type === 'drop') open(event.dataTransfer.files)
    })
  }
}

function showText(sources: Doc['sources']): void {
  if (sources === shown) return
  shown = sources
  const { content = '' } = sources[0] ?? {}
  const isShown = sources.length <= 1 && typeof content === 'string' && content.length <= MAX_SHOWN_LENGTH
  const names = new Intl.ListFormat('en').format(sources.map(({ name = 'A long text' }) => name))
  replaceText(isShown ? content : '')
  box.placeholder = isShown
    ? hint
    : `${names} ${sources.length > 1 ? 'are loaded. Type or paste to replace them.' : 'is loaded. Type or paste to replace it.'}`
}

/** The caret goes to the end of what changed, as after the browser's own undo. */
function replaceText(text: string): void {
  const old = box.value
  box.value = text
  if (document.activeElement !== box) return
  const now = box.value
  let same = 0
  while (same < Math.min(old.length, now.length) && old.at(-1 - same) === now.at(-1 - same)) same++
  box.setSelectionRange(now.length - same, now.length - same)
}

/** A setting that is out of sight would spoil the next input, so each is shown, and a click clears it. */
function showSettings(doc: Doc, history: History): void {
  const chips = controlsOf('reading').flatMap((control) => {
    const value = doc.reading[control.name]
    if (!value) return []
    const text = `${labelOf(control)}: ${textOf(control, value)}`
    return chip(text, () => history.change(withOption(history.doc, 'reading', control.name, '')))
  })
  const drawn = doc.drawn && `${countWithNoun(doc.drawn.trim().split('\n').length, 'shape')} drawn beside the input`
  if (drawn) chips.push(chip(drawn, () => history.change({ ...history.doc, drawn: '' })))
  byId('settings').replaceChildren(...chips)
}

function chip(text: string, clear: () => void): HTMLElement {
  return Object.assign(button(text, 'chip', clear), { ariaLabel: `Clear ${text}`, title: 'Clear' })
}

export function showReading(doc: Doc): void {
  const geometry = geometryOf(doc)
  const { model, fixed } = geometry
  const counts = model
    ? [countWithNoun(model.features.length, 'feature'), countWithNoun(model.xy.length / 2, 'point')]
    : []
  byId('input-status').textContent = [...doc.sources.flatMap(({ name }) => name ?? []), ...counts].join(' · ')
  showMessages(byId('input-notes'), doc.notes)
  showMessages(byId('map-notes'), [...(fixed ? [fixed.reason] : []), ...doc.editNotes])
  showError(geometry, doc.sources.length > 1)
}

function showError({ error, faulty }: DocGeometry, isOneOfMany: boolean): void {
  byId('error').hidden = !error
  box.ariaInvalid = String(!!error)
  const named = isOneOfMany ? [element('strong', `${quote(faulty?.name)}: `)] : []
  byId('error-text').replaceChildren(...(error ? [...named, ...messageOf(error.message)] : []))
  byId('error-place').hidden = error?.line === undefined || !box.value
  if (error && !byId('error-place').hidden) showPlace(error)
}

function showPlace({ line = 1, column = 1 }: ZetlandError): void {
  const lines = box.value.split('\n')
  // Columns count characters, where a selection counts UTF-16 units.
  const chars = [...(lines[line - 1] ?? '').replaceAll('\t', ' ')]
  const from = Math.max(0, column - 1 - EXCERPT_REACH)
  byId('error-excerpt').textContent =
    `${chars.slice(from, column + EXCERPT_REACH).join('')}\n${' '.repeat(column - 1 - from)}^`
  const at = lines
    .slice(0, line - 1)
    .reduce((sum, each) => sum + each.length + 1, chars.slice(0, column - 1).join('').length)
  const jump = byId('error-jump')
  jump.textContent = `Go to line ${line}, column ${column}`
  jump.onclick = () => {
    // Focusing scrolls to the selection, so that comes second.
    box.setSelectionRange(at, at + 1)
    box.focus()
  }
}
