// All that the page knows. It is never changed in place, and everything on the page is derived from it.

/** A form's values, by the names of its controls. */
export type Options = Readonly<Record<string, string>>

/** Typed text, or a file. */
export interface Source {
  content: string | Uint8Array
  name?: string
}

export const FORMS = ['reading', 'look', 'picture', 'url', 'convert', 'view'] as const
export type FormName = (typeof FORMS)[number]

export interface Doc extends Readonly<Record<FormName, Options>> {
  /** The features and their properties, as they were given, so that even text that cannot be read is kept. */
  readonly sources: readonly Source[]
  /** As WKT: shapes that were drawn while the sources could not be rewritten. */
  readonly drawn: string
  /** What could not be opened. */
  readonly notes: readonly string[]
  /** What edits did to the sources, besides what was asked. */
  readonly editNotes: readonly string[]
  /** When the geometry was last given, rather than edited on the map. The map is fitted when this changes. */
  readonly givenAt: number
}

export const BLANK: Doc = {
  sources: [],
  drawn: '',
  notes: [],
  editNotes: [],
  givenAt: 0,
  reading: {},
  look: { size: '640x480', stroke: '#4527c9', fill: '#5c6cff' },
  picture: { scale: '2' },
  url: { provider: 'google', maxLength: '2083', baseUrl: 'http://localhost:8080' },
  convert: { to: 'geojson' },
  view: { tab: 'picture', output: 'result' },
}

export function withText(doc: Doc, text: string): Doc {
  return { ...doc, sources: text ? [{ content: text }] : [], notes: [], editNotes: [], givenAt: Date.now() }
}

/** A fresh start, so nothing that was said of the old geometry applies. */
export function withSources(doc: Doc, sources: Source[], notes: string[] = []): Doc {
  return { ...doc, sources, notes, editNotes: [], drawn: '', reading: {}, givenAt: Date.now() }
}

/** An empty value clears the option. */
export function withOption(doc: Doc, form: FormName, name: string, value: string): Doc {
  const { [name]: old = '', ...others } = doc[form]
  if (value === old) return doc
  return {
    ...doc,
    [form]: value ? { ...doc[form], [name]: value } : others,
    ...(form === 'reading' && { givenAt: Date.now() }),
  }
}
