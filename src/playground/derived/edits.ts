// Writes changed features back into the document.
import { type Feature, type Model, quote, write } from '../../library.ts'
import type { Doc, Source } from '../state/document.ts'
import { filled, geometryOf, readsOneFeature } from './geometry.ts'

/** The simplestyle properties that outrank the page's outline, fill and width. */
const OWN_STYLE = /^(stroke(-width|-opacity)?|fill(-opacity)?|marker-color)$/
const UNDO = 'Undo brings it back as it was.'

/** `model` is the geometry's `editable`, after an edit. */
export function withEdited(doc: Doc, model: Model): Doc {
  if (geometryOf(doc).editsSources) return withRewritten(doc, model)
  return { ...doc, drawn: model.features.length > 0 ? write(model, 'wkt') : '' }
}

export function hasOwnStyle({ properties }: Feature): boolean {
  return Object.keys(properties ?? {}).some((name) => OWN_STYLE.test(name))
}

export function withoutOwnStyles(doc: Doc): Doc {
  const { model } = geometryOf(doc)
  if (!model || readsOneFeature(doc)) return doc
  const features = model.features.map((feature) => {
    const kept = Object.entries(feature.properties ?? {}).filter(([name]) => !OWN_STYLE.test(name))
    return { ...feature, properties: Object.fromEntries(kept) }
  })
  return withRewritten(doc, { ...model, features })
}

/** As WKT if that holds it all and it was not JSON, and otherwise as GeoJSON. */
function withRewritten(doc: Doc, model: Model): Doc {
  const was = doc.sources.length > 0 ? formatOf(doc.sources) : 'wkt'
  const losses: string[] = []
  const written = (format: 'wkt' | 'geojson'): string => {
    losses.length = 0
    return write({ ...model, warnings: [] }, format, { onWarning: (loss) => losses.push(loss) })
  }
  const wkt = was === 'geojson' ? undefined : written('wkt')
  const format = wkt !== undefined && losses.length === 0 ? 'wkt' : 'geojson'
  const content = format === 'wkt' ? (wkt as string) : written(format)
  const { layer } = filled(doc.reading)
  const changes = [...model.warnings, ...losses]
  if (layer && doc.sources.length > 0) changes.push(`Only the layer ${quote(layer)} was kept.`)
  if (format !== was || changes.length > 0)
    changes.unshift(`The input was rewritten as ${format === 'wkt' ? 'WKT' : 'GeoJSON'}. ${UNDO}`)
  return {
    ...doc,
    sources: model.features.length > 0 ? [{ content }] : [],
    drawn: '',
    notes: [],
    editNotes: [...new Set([...doc.editNotes, ...changes])],
    reading: filled({ antimeridian: doc.reading.antimeridian }),
  }
}

function formatOf([{ content }, ...others]: readonly Source[]): 'wkt' | 'geojson' | undefined {
  if (others.length > 0 || typeof content !== 'string') return undefined
  if (/^\s*\{/.test(content) && /"coordinates"\s*:/.test(content)) return 'geojson'
  return /^\s*(multi)?(point|linestring|polygon|geometrycollection)\b/i.test(content) ? 'wkt' : undefined
}
