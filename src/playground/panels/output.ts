// The text to copy or save.
import { type Output, outputOf } from '../derived/output.ts'
import { byId, download } from '../dom.ts'
import type { History } from '../state/history.ts'
import { showMessages } from './messages.ts'

const MAX_SHOWN_LENGTH = 200_000
const RESULT_NAMES: Record<string, string> = { picture: 'Link', url: 'URL', convert: 'Text' }
const EXTENSIONS: Record<string, string> = {
  geojson: 'geojson',
  esri: 'json',
  kml: 'kml',
  gpx: 'gpx',
  csv: 'csv',
  tsv: 'tsv',
  wkt: 'wkt',
}

const box = byId<HTMLTextAreaElement>('output')

/** Each button derives its text afresh, as what is on view may be a keystroke behind. */
export function connectOutput(history: History): void {
  byId('copy').onclick = async () => {
    const { text } = await outputOf(history.doc)
    try {
      await navigator.clipboard.writeText(text)
      byId('copied').textContent = 'Copied'
    } catch {
      // There is no clipboard outside https and localhost.
      box.value = text
      box.select()
      byId('copied').textContent = 'Selected: copy it with the keyboard'
    }
  }
  byId('save').onclick = async () => {
    const { doc } = history
    const { text, file = { content: text, name: `geometry.${EXTENSIONS[doc.convert.to] ?? 'txt'}` } } =
      await outputOf(doc)
    download(new Blob([file.content as BlobPart]), file.name)
  }
  history.watch(({ view }) => {
    byId('result-name').textContent = RESULT_NAMES[view.tab]
    byId('copied').textContent = ''
  })
}

export function showOutput({ text, notes = [], file }: Output, isFile: boolean): void {
  box.value = text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}… (Copy takes all of it)` : text
  showMessages(byId('output-notes'), notes)
  byId<HTMLButtonElement>('copy').disabled = !text
  Object.assign(byId('save'), {
    hidden: !text || !(file || isFile),
    textContent: file ? `Save ${file.name}` : 'Download',
  })
}
