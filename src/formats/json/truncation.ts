import type { Warn } from '../../geometry/model.ts'
import { isObject, type JsonObject } from './cursor.ts'

/** A server that sends only the first page of a layer says so in ArcGIS's way, or in that of WFS and OGC API. */
export function warnIfTruncated(collection: JsonObject, count: number, warn: Warn): void {
  const { properties, numberMatched, totalFeatures } = collection
  if (collection.exceededTransferLimit || (isObject(properties) && properties.exceededTransferLimit)) {
    warn('The server cut this feature set short (exceededTransferLimit).')
  }
  const total = numberMatched ?? totalFeatures
  if (typeof total === 'number' && total > count) warn(`The server sent only ${count} of its ${total} features.`)
}
