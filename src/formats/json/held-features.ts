// JSON that has GeoJSON features somewhere inside it: a uMap backup, or a service's wrapping round a collection.
import { quote } from '../../wording.ts'
import type { JsonContext } from './context.ts'
import { isObject, type JsonObject } from './cursor.ts'
import { readGeoJson } from './geojson-read.ts'
import { holds, isFeatureOrCollection } from './kinds.ts'
import { isServiceRecord, readServiceRecord } from './service-records.ts'

const LAYER_PROPERTY = 'layer'

export function holdsFeatures(document: JsonObject): boolean {
  return !isFeatureOrCollection(document) && holds(document, isFeatureOrCollection)
}

/** Reads every feature, at any depth. A geometry of the holder's own makes one more. */
export function readHeldFeatures(document: JsonObject, context: JsonContext): void {
  const { builder } = context
  const entries = Object.entries(document)
  const own = Object.fromEntries(entries.filter(([, value]) => !holds(value, isFeatureOrCollection)))
  if (isServiceRecord(own)) readServiceRecord(own, context)
  const visit = (member: unknown): void => {
    const value = context.feature(member)
    if (isFeatureOrCollection(value)) readGeoJson(value as JsonObject, context)
    else if (holds(value, isFeatureOrCollection)) Object.values(value as object).forEach(visit)
  }
  for (const [key, value] of entries) {
    if (Object.hasOwn(own, key)) continue
    builder.warn(`Read the features inside ${quote(key)}, and left out what was round them.`)
    visit(value)
  }
  builder.container = 'collection'
}

export function isUmap({ type, layers }: JsonObject): boolean {
  return type === 'umap' && Array.isArray(layers)
}

/** Its own geometry is only the centre of its view. With several layers, a property says which each feature is of. */
export function readUmap(map: JsonObject, context: JsonContext): void {
  const { builder } = context
  const layers = layersIn(map)
  for (const layer of layers) {
    const settings = [layer._umap_options, layer._storage, layer.properties].find(isObject) ?? {}
    const first = builder.features.length
    if (Array.isArray(layer.features)) readGeoJson({ features: layer.features }, context)
    if (builder.features.length === first && isObject(settings.remoteData) && settings.remoteData.url) {
      builder.warn(`The layer ${quote(settings.name)} only links to its data, which is not fetched.`)
    }
    for (const feature of layers.length > 1 && settings.name ? builder.features.slice(first) : []) {
      feature.properties = { [LAYER_PROPERTY]: settings.name, ...feature.properties }
    }
  }
  builder.warn("Left out the uMap's centre, and the settings of the map and its layers.")
  builder.container = 'collection'
}

/** A layer may be a group of others. */
function layersIn({ layers }: JsonObject): JsonObject[] {
  return Array.isArray(layers) ? layers.filter(isObject).flatMap((layer) => [layer, ...layersIn(layer)]) : []
}
