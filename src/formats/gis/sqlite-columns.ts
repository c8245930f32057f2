// SQLite says what a table's columns are only by keeping the statement that made it.

/** A bigint only if a number cannot hold it. */
export type Value = null | number | bigint | string | Uint8Array

export interface Column {
  name: string
  /** The first word of its declared type, in capitals. */
  type: string
  /** An INTEGER PRIMARY KEY, whose value is kept as the row's own number. */
  isRowId: boolean
  /** Its default. */
  fallback: Value
}

/** Closing marks are optional, as looking for one that is missing would take quadratic time. */
const TOKEN = /--.*|\/\*[\s\S]*?(?:\*\/|$)|(?:"[^"]*"?)+|(?:'[^']*'?)+|(?:`[^`]*`?)+|\[[^\]]*\]?|[(),]|[^\s(),"'`[]+/g
const CONSTRAINT = /^(CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN)$/i
/** Enough for a column's name, type and constraints. */
const MAX_WORDS = 40

/** Those that are stored, in their order. */
export function columnsOf(sql: string, maxColumns = Infinity): Column[] {
  const columns: Column[] = []
  let keys: string[] = []
  for (const { words, inner } of definitionsIn(sql)) {
    const upper = words.map((word) => word.toUpperCase())
    if (CONSTRAINT.test(words[0])) {
      if (upper.includes('PRIMARY')) keys = inner.filter((word) => !/^(ASC|DESC|AUTOINCREMENT)$/i.test(word))
    } else if (words.length > 0 && (!upper.includes('AS', 1) || upper.includes('STORED', 1))) {
      const type = unquoted(upper[1] ?? '')
      const isRowId = type === 'INTEGER' && upper.includes('PRIMARY', 1) && !upper.includes('DESC', 1)
      const fallback = upper.includes('DEFAULT', 1) ? literal(words[upper.indexOf('DEFAULT', 1) + 1] ?? inner[0]) : null
      if (columns.push({ name: unquoted(words[0]), type, isRowId, fallback }) >= maxColumns) break
    }
  }
  const key = keys.length === 1 && columns.find(({ name }) => name.toLowerCase() === unquoted(keys[0]).toLowerCase())
  if (key) key.isRowId = key.type === 'INTEGER'
  return columns
}

/** What lies between the commas of the outer brackets: its own words, and those in further brackets. */
function* definitionsIn(sql: string): Generator<{ words: string[]; inner: string[] }> {
  let definition: { words: string[]; inner: string[] } = { words: [], inner: [] }
  let depth = 0
  for (const [token] of sql.matchAll(TOKEN)) {
    if (depth === 1 && (token === ',' || token === ')')) {
      yield definition
      if (token === ')') return
      definition = { words: [], inner: [] }
    } else if (token === '(' || token === ')') {
      depth += token === '(' ? 1 : -1
    } else if (depth > 0 && !/^(--|\/\*)/.test(token)) {
      const list = depth === 1 ? definition.words : definition.inner
      if (list.length < MAX_WORDS) list.push(token)
    }
  }
}

function unquoted(word: string): string {
  const [mark] = word
  return /^["'`[]/.test(word) ? word.slice(1, -1).replaceAll(mark + mark, mark) : word
}

function literal(word = ''): Value {
  if (/^["']/.test(word)) return unquoted(word)
  if (/^(true|false)$/i.test(word)) return Number(/^t/i.test(word))
  return word && Number.isFinite(Number(word)) ? Number(word) : null
}
