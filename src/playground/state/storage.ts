// Keeps the document through a reload, or a visit to another page. Each tab has its own.
import { del, delMany, get, keys, set } from 'idb-keyval'
import { BLANK, type Doc, type Source } from './document.ts'

const KEY = 'zetland-playground'
/** Session storage is written at once, but holds only text, and about 5 MB of it. Larger sources go to IndexedDB. */
const MAX_INLINE_LENGTH = 1_000_000
/** IndexedDB outlives the tab, so what closed tabs left there is deleted at this age. */
const MAX_AGE_MS = 7 * 24 * 3600 * 1000
const LOST = 'The browser did not keep the input, which was large. Open or paste it again.'

type Saved = Omit<Doc, 'sources'> & { sources: Doc['sources'] | ShelfKey }
/** When it was stored, and then a random number. */
type ShelfKey = `${number} ${number}`

/** The sources that are in IndexedDB, or on their way there. */
let shelved: { sources: Doc['sources']; key: ShelfKey; written: Promise<void> } | undefined

/** Nothing, if this tab has saved nothing or the browser forbids storage. */
export async function restore(): Promise<Doc | undefined> {
  try {
    const saved: Saved | null = JSON.parse(sessionStorage.getItem(KEY) ?? 'null')
    if (!saved) return undefined
    if (typeof saved.sources !== 'string') return { ...BLANK, ...saved, sources: saved.sources }
    const sources = await get<Source[]>(saved.sources).catch(() => undefined)
    if (!sources) return { ...BLANK, ...saved, sources: [], notes: [LOST] }
    shelved = { sources, key: saved.sources, written: Promise.resolve() }
    return { ...BLANK, ...saved, sources }
  } catch {
    return undefined
  } finally {
    deleteOld().catch(() => undefined)
  }
}

/** Whether the browser kept it. */
export async function save(doc: Doc): Promise<boolean> {
  try {
    const { sources } = doc
    if (sources !== shelved?.sources) {
      if (shelved) del(shelved.key).catch(() => undefined)
      const key: ShelfKey = `${Date.now()} ${Math.random()}`
      shelved = fitsInline(sources) ? undefined : { sources, key, written: set(key, sources) }
    }
    sessionStorage.setItem(KEY, JSON.stringify({ ...doc, sources: shelved?.key ?? sources } satisfies Saved))
    await shelved?.written
    return true
  } catch {
    return false
  }
}

function fitsInline(sources: Doc['sources']): boolean {
  const lengths = sources.map(({ content }) => (typeof content === 'string' ? content.length : Infinity))
  return lengths.reduce((sum, length) => sum + length, 0) <= MAX_INLINE_LENGTH
}

async function deleteOld(): Promise<void> {
  const isOld = (key: string): boolean => key !== shelved?.key && Date.now() - Number.parseInt(key, 10) > MAX_AGE_MS
  await delMany((await keys<string>()).filter(isOld))
}
