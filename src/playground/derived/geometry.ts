// The document's features, read from its sources.
import { isMapUrl, type Model, read, toLngLat, type ZetlandError } from '../../library.ts'
import type { Doc, Options, Source } from '../state/document.ts'
import { attempt, memo } from './memo.ts'
import { joined } from './parts.ts'

/** Leaflet keeps an object for every point and an element for every marker. */
const MAX_EDITED = { points: 200_000, parts: 5000 }
const MAX_LISTED_PROPERTIES = 500

export interface DocGeometry {
  /** All the features. Absent if there are none, or if any source cannot be read. */
  model?: Model
  /** Why a source cannot be read, or cannot be put on a map. */
  error?: ZetlandError
  faulty?: Source
  /** In longitude and latitude: what can be edited on the map. */
  editable: Model
  /** Whether that has the sources' features. If not, it has only what was drawn, and edits leave the sources alone. */
  editsSources: boolean
  /** The sources' features, if they can be shown but not edited, and why not. */
  fixed?: { model: Model; reason: string }
  propertyNames: string[]
}

export function geometryOf(doc: Doc): DocGeometry {
  return combine(readSources(doc.sources, doc.reading), doc.drawn, readsOneFeature(doc))
}

/** If so, to rewrite the sources would lose their other features. */
export function readsOneFeature({ reading }: Doc): boolean {
  return !!reading.feature?.trim()
}

/** Those that are filled in, without the space round them. */
export function filled(options: Record<string, string | undefined>): Options {
  return Object.fromEntries(
    Object.entries(options).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : [])),
  )
}

/** The reading form also has `antimeridian`, which is for drawing. */
export function readOptionsOf(reading: Options): Options {
  return filled({ ...reading, antimeridian: undefined })
}

interface Read extends Pick<DocGeometry, 'error' | 'faulty'> {
  /** In their own coordinates. */
  models: Model[]
  onMap: Model[]
}

const readSources = memo((sources: Doc['sources'], reading: Options): Read => {
  const given = sources.filter(({ content }) => typeof content !== 'string' || content.trim())
  const [models, onMap]: Model[][] = [[], []]
  for (const source of given) {
    const { error } = attempt(() => {
      models.push(read(source.content, readOptionsOf(reading)))
      onMap.push(inLngLat(models[models.length - 1]))
    })
    // A map's URL may have only a view.
    if (
      error?.code === 'empty-input' &&
      given.length === 1 &&
      typeof source.content === 'string' &&
      isMapUrl(source.content)
    )
      break
    // What is on no map can still be converted.
    if (error) return { error, faulty: source, models: given.length === 1 ? models : [], onMap: [] }
  }
  return { models, onMap }
})

const combine = memo(({ models, onMap, error, faulty }: Read, drawn: string, isOneFeature: boolean): DocGeometry => {
  const added = drawn ? [read(drawn)] : []
  if (error) {
    const model = drawn ? undefined : models[0]
    return { model, error, faulty, editable: joined(added), editsSources: false, propertyNames: [] }
  }
  const all = joined([...onMap, ...added])
  const model = models.length + added.length > 1 ? all : (models[0] ?? added[0])
  const common = { model, propertyNames: propertyNamesOf(all) }
  const isLarge = all.xy.length / 2 > MAX_EDITED.points || all.partKinds.length > MAX_EDITED.parts
  if (onMap.length === 0 || !(isLarge || isOneFeature)) return { ...common, editable: all, editsSources: true }
  const reason = isOneFeature
    ? 'It cannot be edited on the map while feature= is set, as that would lose the others.'
    : 'It is too large to edit on the map, but you can draw beside it.'
  return { ...common, editable: joined(added), editsSources: false, fixed: { model: joined(onMap), reason } }
})

function inLngLat(model: Model): Model {
  const warnings = [...model.warnings]
  return { ...toLngLat(model, 'A map', (warning) => warnings.push(warning)), warnings }
}

function propertyNamesOf({ features }: Model): string[] {
  const names = new Set<string>()
  for (const { properties } of features) {
    for (const name in properties) if (name.trim() && names.size < MAX_LISTED_PROPERTIES) names.add(name)
  }
  return [...names]
}
