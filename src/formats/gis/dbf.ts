// A shapefile's attributes: a dBASE table, whose rows are fields of fixed widths.
import { ZetlandError } from '../../errors.ts'
import type { ModelBuilder } from '../../geometry/builder.ts'
import type { Properties, Warn } from '../../geometry/model.ts'
import { quote } from '../../wording.ts'
import { checkWideMembers, packed, setMember, WIDE_OBJECT } from '../json/cursor.ts'
import { parseDecimal } from '../text/numbers.ts'
import { Tally } from '../text/tally.ts'
import { dbfDecoder } from './code-pages.ts'

const HEADER_BYTES = 32
const FIELD_BYTES = 32
const NAME_BYTES = 11
const END_OF_FIELDS = 0x0d
const DELETED = 0x2a
/** Text, numbers, dates and flags. The others are binary, or lie in a file of memos. */
const TEXT_TYPES = 'CNFDL'

interface Column {
  /** Its name, not yet decoded. */
  label: Uint8Array
  type: string
  start: number
  end: number
}

interface Field extends Column {
  name: string
}

export interface Dbf {
  count: number
  /** Nothing for a row that is marked as deleted. */
  row(index: number): Properties | undefined
}

/** `encoding` is the option, and `cpg` the text of the .cpg. */
export function openDbf(
  bytes: Uint8Array,
  encoding: string | undefined,
  cpg: string | undefined,
  { limits, warn }: ModelBuilder,
): Dbf {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  if (bytes.length < HEADER_BYTES) throw badDbf('it has no header')
  const [count, firstRow, rowBytes] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)]
  if (firstRow + count * rowBytes > bytes.length) throw badDbf(`it is too short for its ${count} rows`)

  const columns: Column[] = []
  let end = 1
  for (let at = HEADER_BYTES; at + FIELD_BYTES <= firstRow && bytes[at] !== END_OF_FIELDS; at += FIELD_BYTES) {
    const padded = bytes.subarray(at, at + NAME_BYTES)
    const label = padded.subarray(0, padded.includes(0) ? padded.indexOf(0) : NAME_BYTES)
    const type = String.fromCharCode(bytes[at + NAME_BYTES]).toUpperCase()
    columns.push({ label, type, start: end, end: end + bytes[at + 16] })
    end += bytes[at + 16]
  }
  if (end > rowBytes) throw badDbf('its fields are wider than its rows')
  const cell = (index: number, { start, end }: Column): Uint8Array => {
    let [from, to] = [firstRow + index * rowBytes + start, firstRow + index * rowBytes + end]
    while (to > from && (bytes[to - 1] === 0x20 || bytes[to - 1] === 0)) to--
    while (from < to && bytes[from] === 0x20) from++
    return bytes.subarray(from, to)
  }
  function* texts(): Generator<Uint8Array> {
    for (const column of columns) {
      yield column.label
      for (let index = 0; column.type === 'C' && index < count; index++) yield cell(index, column)
    }
  }
  limits.checkPropertyValues(count * columns.filter(({ type }) => TEXT_TYPES.includes(type)).length)
  checkWideMembers(count * (columns.length - WIDE_OBJECT), limits)
  const decode = dbfDecoder({ option: encoding, cpg, driver: bytes[29] }, texts(), warn)

  const fields: Field[] = []
  const names = new Set<string>()
  for (const column of columns) {
    let name = decode(column.label).trim()
    // Names are cut to ten letters, which can make two the same.
    while (names.has(name)) name += `_${names.size + 1}`
    names.add(name)
    if (TEXT_TYPES.includes(column.type)) fields.push({ ...column, name })
    else warn(`Left out the .dbf's field ${quote(name)}, whose type ${quote(column.type)} is not read.`)
  }

  const tally = new Tally(limits)
  const row = (index: number): Properties | undefined => {
    const properties: Properties = {}
    if (index >= count) return properties
    if (bytes[firstRow + index * rowBytes] === DELETED) return undefined
    for (const field of fields) {
      const text = cell(index, field)
      setMember(properties, field.name, text.length === 0 ? null : tally.hold(valueIn(field, decode(text), warn)))
    }
    return packed(properties, fields.length)
  }
  return { count, row }
}

function valueIn({ name, type }: Field, text: string, warn: Warn): unknown {
  if (type === 'C') return text
  if (type === 'L') return /^[ty]/i.test(text) ? true : /^[fn]/i.test(text) ? false : null
  if (type === 'D') return /^0+$/.test(text) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
  if (text[0] === '*') return null
  const number = parseDecimal(text.replace(',', '.'))
  if (number !== undefined && (Number.isSafeInteger(number) || /[.,e]/i.test(text))) return number
  warn(`Kept values of ${quote(name)} as text, as they are no numbers, or have more digits than JavaScript holds.`)
  return text
}

function badDbf(how: string): ZetlandError {
  return new ZetlandError('syntax-error', `The .dbf is damaged or cut short: ${how}.`)
}
