// An Excel workbook (xlsx). A sheet is turned into CSV, so that it gives what the same table gives as that.
import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import { quote } from '../../wording.ts'
import type { ReaderOptions } from '../format.ts'
import { findLayout, type Layout } from '../table/layout.ts'
import { noGeometry, tableReader } from '../table/read.ts'
import { NO_DELIMITER } from '../table/rows.ts'
import { headOf, normaliseEncoding } from '../text/encoding.ts'
import { type XmlHandler, XmlSource } from '../xml/parse.ts'
import { CellFormats } from './cell-formats.ts'
import { chooseLayer, type Layer, listLayers } from './layers.ts'
import { SharedStrings, SheetText } from './sheet.ts'
import { entriesOf, type ZipEntry } from './zip.ts'

const WORKBOOK = /^xl\/workbook\.xml$/i
const OTHER_WORKBOOK = /^(xl\/workbook\.bin|content\.xml)$/i

interface Sheet extends Layer {
  isHidden: boolean
  toCsv(): Uint8Array
}

export function isWorkbook(entries: ZipEntry[]): boolean {
  return entries.some(({ path }) => WORKBOOK.test(path) || OTHER_WORKBOOK.test(path))
}

/** Reads the sheet that `layer` names, or else the only one that has geometry. */
export function readWorkbook(entries: ZipEntry[], builder: ModelBuilder, options: ReaderOptions): void {
  const all = sheetsOf(entries, builder)
  const shown = options.layer === undefined ? visible(all) : [chooseLayer(all, options.layer, 'The workbook')]
  const filled: Sheet[] = []
  const found: Sheet[] = []
  let first: { csv: Uint8Array; layout: Layout } | undefined
  let failure: unknown
  for (const sheet of shown) {
    const csv = sheet.toCsv()
    if (csv.length === 0) continue
    filled.push(sheet)
    try {
      const layout = findLayout(csv, options, [',', NO_DELIMITER])
      if (!layout) throw noGeometry(`The sheet ${quote(sheet.names[0])} starts ${quote(headOf(csv, 200).trim())}`)
      // Two unnamed columns of numbers are as likely to be a summary.
      if (layout.columns.kind === 'bare' && first) throw failure
      if (first?.layout.columns.kind === 'bare') found.pop()
      if (found.push(sheet) === 1) first = { csv, layout }
    } catch (error) {
      failure ??= error
    }
    if (csv !== first?.csv) discard(csv)
  }
  if (!first) throw failure ?? new ZetlandError('empty-input', 'The workbook is empty.')
  const chosen = chooseLayer(found, undefined, 'The workbook')
  const others = [...filled, ...all.filter((sheet) => !shown.includes(sheet))].filter((sheet) => sheet !== chosen)
  if (options.layer === undefined && others.length > 0)
    builder.warn(`Left out ${listLayers(others)}, also in the workbook. layer= chooses.`)
  tableReader(first.layout)(first.csv, builder, options)
  discard(first.csv)
}

/** Each as CSV. */
export function* sheetsIn(bytes: Uint8Array, builder: ModelBuilder): Generator<Uint8Array> {
  for (const sheet of visible(sheetsOf(entriesOf(bytes, builder.limits), builder))) yield sheet.toCsv()
}

function visible(sheets: Sheet[]): Sheet[] {
  return sheets.filter(({ isHidden }) => !isHidden)
}

function sheetsOf(entries: ZipEntry[], builder: ModelBuilder): Sheet[] {
  if (!entries.some(({ path }) => WORKBOOK.test(path)))
    throw new ZetlandError(
      'unsupported-format',
      'The input is a workbook or an archive, but not xlsx. Save it as xlsx or CSV.',
    )
  const byPath = new Map(entries.map((entry) => [entry.path.toLowerCase(), entry]))
  const used = new Set<ZipEntry>()
  const parse = (path: string, handler: Partial<XmlHandler>): void => {
    const entry = byPath.get(path.toLowerCase())
    if (!entry || used.has(entry))
      throw new ZetlandError('syntax-error', `The workbook is damaged: it lacks ${quote(path)}. Save it again.`)
    used.add(entry)
    const xml = entry.unzip()
    const source = new XmlSource(`The workbook's ${quote(path)}`, builder)
    source.parse(normaliseEncoding(xml, builder), { open() {}, close() {}, ...handler })
    if (xml.byteOffset === 0) discard(xml)
  }

  const parts = new Map<string, { kind: string; path: string }>()
  parse('xl/_rels/workbook.xml.rels', {
    open(name, _parent, { Id, Type = '', Target = '' }) {
      const path = Target[0] === '/' ? Target.slice(1) : `xl/${Target}`.replace(/^xl\/(\.\.\/xl|\.)\//, 'xl/')
      if (name === 'relationship') parts.set(Id, { kind: Type.slice(Type.lastIndexOf('/') + 1), path })
    },
  })
  const formats = new CellFormats()
  const strings = new SharedStrings(builder.limits)
  const sheets: Sheet[] = []
  let written = 0
  parse('xl/workbook.xml', {
    open(name, _parent, attributes) {
      if (name === 'workbookpr') formats.countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904)
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]
      const part = parts.get(id ?? '')
      if (name !== 'sheet' || part?.kind !== 'worksheet') return
      const toCsv = (): Uint8Array => {
        const text = new SheetText(strings, formats, builder, written)
        parse(part.path, text.handler)
        const csv = text.finish()
        written += csv.length
        return csv
      }
      sheets.push({ names: [attributes.name ?? ''], isHidden: /hidden/i.test(attributes.state), toCsv })
    },
  })
  for (const { kind, path } of parts.values()) {
    if (!byPath.has(path.toLowerCase())) continue
    if (kind === 'styles') parse(path, formats.handler)
    if (kind === 'sharedStrings') parse(path, strings.handler)
  }
  return sheets
}
