// Wires the page together: geometry to model, model to pictures, pictures to output.
import 'leaflet/dist/leaflet.css'
import '@geoman-io/leaflet-geoman-free/dist/leaflet-geoman.css'
import './style.css'
import { zipSync } from 'fflate'
import sample from '../../samples/shetland.geojson'
import {
  INPUT_FORMAT_NAMES,
  LIMITS,
  type MapPreview,
  type Model,
  PROVIDERS,
  type ProviderName,
  read,
  ZetlandError,
} from '../library.ts'
import { showCard } from './comparison.ts'
import { byId, element, valuesOf, withCommas } from './dom.ts'
import { DrawingMap } from './drawing-map.ts'
import { Editor } from './editor.ts'
import { showImage } from './image-panel.ts'
import { outputOf } from './outputs.ts'

const TYPING_PAUSE_MS = 200
const FILL_ALPHA = '55'
const MAX_SHOWN_OUTPUT = 200_000

const budget = byId<HTMLInputElement>('budget')
const outputBox = byId<HTMLTextAreaElement>('output')
let model: Model | undefined
let best: MapPreview | undefined
let output = ''
let typing: number | undefined
let frame = 0
/** The budget does not change the original's picture, which is the slowest to make. */
let originalFor: unknown[] = []

const editor = new Editor(() => {
  clearTimeout(typing)
  typing = window.setTimeout(readGeometry, TYPING_PAUSE_MS)
})
const map = new DrawingMap((wkt) => {
  editor.setText(wkt)
  byId<HTMLFormElement>('read-options').reset()
  readGeometry(false)
})

/** Runs a step. If the library refuses it, shows why beside the geometry, and gives nothing. */
function attempt<T>(step: () => T): T | undefined {
  try {
    return step()
  } catch (error) {
    if (!(error instanceof ZetlandError)) throw error
    editor.showError(error)
    if (/^(ambiguous-input|out-of-range)$/.test(error.code)) byId<HTMLDetailsElement>('reading').open = true
    return undefined
  }
}

function readGeometry(redrawsMap = true): void {
  editor.showError(undefined)
  model = editor.isBlank ? undefined : attempt(() => read(editor.content, valuesOf('read-options')))
  const counts = model && {
    Features: model.features.length,
    Parts: model.partKinds.length,
    Points: model.xy.length / 2,
  }
  const status = Object.entries(counts ?? {}).map(([name, count]) => `${name}: ${withCommas(count)}`)
  if (redrawsMap && attempt(() => map.show(model)) === false) status.push('Too large to edit on the map')
  byId('input-status').textContent = [editor.fileName ?? [], status].flat().join(' · ')
  showResults()
}

function mapOptions(): Record<string, string> {
  const { baseUrl, stroke, fill, ...others } = valuesOf('map-options')
  return {
    ...others,
    stroke: stroke.slice(1),
    fill: fill.slice(1) + FILL_ALPHA,
    ...(others.provider === 'tileserver' && { baseUrl }),
  }
}

function showResults(): void {
  const provider = valuesOf('map-options').provider as ProviderName
  budget.max = String(PROVIDERS[provider].maxLength)
  byId('budget-text').textContent = `${withCommas(budget.valueAsNumber)} characters`
  byId('server').hidden = provider !== 'tileserver'
  const options = mapOptions()
  const inputs = [model, options.size, options.stroke, options.fill, options.strokeWidth]
  if (inputs.some((input, at) => input !== originalFor[at])) showCard('original', model, options)
  originalFor = inputs
  showCard('nth', model, options)
  best = showCard('best', model, options)
  showOutput()
  showImage(model, options)
}

function showOutput(): void {
  const { output: kind, plus } = valuesOf('output-options')
  const warnings = new Set(best?.warnings ?? model?.warnings)
  const options = { ...mapOptions(), ...valuesOf('read-options') }
  const fitted = model && { model, url: best?.url, options, fileName: editor.fileName, content: editor.content }
  output = (fitted && attempt(() => outputOf(kind, !!plus, fitted, (warning) => warnings.add(warning)))) ?? ''
  outputBox.value =
    output.length > MAX_SHOWN_OUTPUT ? `${output.slice(0, MAX_SHOWN_OUTPUT)}… (Copy takes all of it)` : output
  byId('warnings').replaceChildren(...[...warnings].map((warning) => element('li', warning)))
  byId('plus').hidden = kind !== 'wkt'
  byId('copied').textContent = ''
  byId<HTMLButtonElement>('copy').disabled = !output
}

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(output)
    byId('copied').textContent = 'Copied'
  } catch {
    // There is no clipboard outside https and localhost.
    outputBox.select()
    byId('copied').textContent = 'Selected: copy it with the keyboard'
  }
}

async function openFiles(list: FileList | null): Promise<void> {
  const files = [...(list ?? [])]
  if (files.length === 0) return
  // Reading one byte past the limit is enough for the library to refuse it.
  const bytesOf = async (file: File): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(0, LIMITS.bytes + 1).arrayBuffer())
  const shp = files.length > 1 && files.find(({ name }) => /\.shp$/i.test(name))
  if (shp) {
    const entries = await Promise.all(files.map(async (file) => [file.name, await bytesOf(file)]))
    editor.setFile(zipSync(Object.fromEntries(entries), { level: 0 }), shp.name.replace(/shp$/i, 'zip'))
  } else {
    editor.setFile(await bytesOf(files[0]), files[0].name)
  }
  startAfresh()
}

function startAfresh(): void {
  byId<HTMLFormElement>('read-options').reset()
  readGeometry()
}

function showText(text: string, fileName?: string): void {
  editor.setText(text, fileName)
  startAfresh()
}

const picker = byId<HTMLInputElement>('file')
byId('read-options')
  .querySelector('select')
  ?.append(...INPUT_FORMAT_NAMES.map((name) => element('option', name)))
byId('read-options').addEventListener('change', () => readGeometry())
byId('map-options').addEventListener('input', () => {
  cancelAnimationFrame(frame)
  frame = requestAnimationFrame(showResults)
})
byId('image-options').addEventListener('change', () => showImage(model, mapOptions()))
byId('output-options').addEventListener('change', showOutput)
byId('copy').addEventListener('click', copy)
byId('sample').addEventListener('click', () => showText(sample, 'shetland.geojson'))
byId('clear').addEventListener('click', () => showText(''))
byId('open').addEventListener('click', () => picker.click())
picker.addEventListener('change', async () => {
  await openFiles(picker.files)
  picker.value = ''
})
document.addEventListener('submit', (event) => event.preventDefault())
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    document.body.classList.toggle('dropping', type === 'dragover')
    if (type === 'drop') openFiles(event.dataTransfer.files)
  })
}
showText(sample, 'shetland.geojson')
