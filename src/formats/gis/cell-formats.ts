// A workbook keeps dates and zero-padded codes as plain numbers. Only a cell's format tells what it is.
import { formatNumber } from '../text/numbers.ts'
import type { XmlHandler } from '../xml/parse.ts'

const DAY_MS = 86_400_000
/** In days before 1970. Excel counts a 29 February 1900, so the days before that are one out. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 }
const FALSE_LEAP_DAY = 60
/** 31 December 9999. */
const LAST_DAY = 2_958_466
const MAX_CODE_LENGTH = 255

/** A number says how many digits to pad to. */
type Kind = 'date' | 'moment' | 'time' | 'duration' | number

export class CellFormats {
  countsFrom1904 = false
  readonly #codes = new Map<number, Kind>()
  /** For each style, the number of its format. */
  readonly #styles: number[] = []

  readonly handler: Partial<XmlHandler> = {
    open: (name, parent, { numFmtId, formatCode = '' }) => {
      if (parent === 'numfmts') this.#codes.set(Number(numFmtId), kindOfCode(formatCode.slice(0, MAX_CODE_LENGTH)))
      if (parent === 'cellxfs' && name === 'xf') this.#styles.push(Number(numFmtId ?? 0))
    },
  }

  /** Dates and times are given as ISO 8601. */
  textOf(value: number, style: number): string {
    const id = this.#styles[style] ?? 0
    const kind = this.#codes.get(id) ?? kindOfId(id)
    if (typeof kind === 'number' || !(value >= 0 && value < LAST_DAY)) {
      const width = typeof kind === 'number' && Number.isInteger(value) && value >= 0 ? kind : 0
      return formatNumber(value).padStart(width, '0')
    }
    const epoch = this.countsFrom1904 ? EPOCHS[1904] : EPOCHS[1900] - (value < FALSE_LEAP_DAY ? 1 : 0)
    const ms = Math.round(value * DAY_MS)
    const [date, time] = new Date(ms - epoch * DAY_MS)
      .toISOString()
      .replace(/(\.000)?Z/, '')
      .split('T')
    if (kind === 'duration') return String(Math.floor((ms * 24) / DAY_MS)).padStart(2, '0') + time.slice(2)
    if (kind === 'time' && value < 1) return time
    return kind === 'date' && ms % DAY_MS === 0 ? date : `${date}T${time}`
  }
}

/** The formats that Excel has built in, including those for East Asia. */
function kindOfId(id: number): Kind {
  const isIn = (first: number, last: number): boolean => id >= first && id <= last
  if (id === 22 || id === 46) return id === 22 ? 'moment' : 'duration'
  if (isIn(18, 21) || isIn(32, 33) || isIn(45, 47)) return 'time'
  return isIn(14, 17) || isIn(27, 36) || isIn(50, 58) ? 'date' : 0
}

function kindOfCode(code: string): Kind {
  if (/^0+$/.test(code)) return code.length
  // Less its literal text, and its colours, conditions and languages.
  const marks = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard/gi, '').split(';')[0]
  if (marks.includes('[')) return 'duration'
  const hasTime = /[hs]/i.test(marks)
  if (/[yd]/i.test(marks)) return hasTime ? 'moment' : 'date'
  return hasTime ? 'time' : /m/i.test(marks) && !/[0#]/.test(marks) ? 'date' : 0
}
