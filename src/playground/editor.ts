// The geometry as the user gave it, and where in it an error lies.
import { withoutRaising, type ZetlandError } from '../library.ts'
import { byId, withCommas } from './dom.ts'

const HINT =
  'Paste WKT, GeoJSON, a polyline, KML, GPX, CSV, WKB or Esri JSON; drop a file, such as a shapefile or a KMZ; or draw on the map.'
/** A browser's text box crawls with more than this. */
const MAX_SHOWN_BYTES = 400_000
const EXCERPT_REACH = 22

export class Editor {
  /** What the curl line calls it. */
  fileName?: string
  readonly #box = byId<HTMLTextAreaElement>('input')
  /** A file too large, or too binary, to show. */
  #hidden?: Uint8Array

  constructor(onChange: () => void) {
    this.#box.addEventListener('input', () => {
      this.#hidden = undefined
      this.fileName = undefined
      onChange()
    })
  }

  get content(): string | Uint8Array {
    return this.#hidden ?? this.#box.value
  }

  get isBlank(): boolean {
    return !this.#hidden && !this.#box.value.trim()
  }

  setText(text: string, fileName?: string): void {
    this.#hidden = undefined
    this.fileName = fileName
    this.#box.placeholder = HINT
    this.#box.value = text
  }

  setFile(bytes: Uint8Array, fileName: string): void {
    const text = bytes.length <= MAX_SHOWN_BYTES ? new TextDecoder().decode(bytes) : '\0'
    const isShown = !text.includes('\0') && !text.includes('\ufffd')
    this.setText(isShown ? text : '', fileName)
    if (isShown) return
    this.#hidden = bytes
    this.#box.placeholder = `${fileName} (${withCommas(bytes.length)} bytes) is loaded. Type or paste to replace it.`
  }

  showError(error: Pick<ZetlandError, 'message' | 'line' | 'column'> | undefined): void {
    const { message = '', line, column = 1 } = error ?? {}
    const jump = byId<HTMLButtonElement>('error-jump')
    const excerpt = byId('error-excerpt')
    byId('error').hidden = !error
    byId('error-text').textContent = withoutRaising(message)
    this.#box.setAttribute('aria-invalid', String(!!error))
    jump.hidden = line === undefined || !!this.#hidden
    excerpt.hidden = jump.hidden
    if (line === undefined || jump.hidden) return

    const lines = this.#box.value.split('\n')
    // Columns count characters, where a selection counts UTF-16 units.
    const chars = [...(lines[line - 1] ?? '').replaceAll('\t', ' ')]
    const from = Math.max(0, column - 1 - EXCERPT_REACH)
    excerpt.textContent = `${chars.slice(from, column + EXCERPT_REACH).join('')}\n${' '.repeat(column - 1 - from)}^`
    const at = lines
      .slice(0, line - 1)
      .reduce((sum, each) => sum + each.length + 1, chars.slice(0, column - 1).join('').length)
    jump.textContent = `Go to line ${line}, column ${column}`
    jump.onclick = () => {
      // Focusing scrolls to the selection, so that comes second.
      this.#box.setSelectionRange(at, at + 1)
      this.#box.focus()
    }
  }
}
