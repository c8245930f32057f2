// The `fields` of a feature set, without which neither ArcGIS nor GDAL reads its attributes.
import type { Feature } from '../../geometry/model.ts'
import { propertyPieces } from '../property-text.ts'
import { lengthOf } from '../text/pieces.ts'

const ID_FIELD = 'OBJECTID'
const USUAL_TEXT_LENGTH = 255

interface Field {
  name: string
  type: string
  alias: string
  length?: number
}

/** A name for the ids that no property uses for anything else. */
export function idFieldOf(features: Feature[]): string | undefined {
  if (features.every(({ id }) => id === undefined)) return undefined
  const taken = new Set<string>()
  for (const { id, properties } of features) {
    for (const name in properties) if (properties[name] !== undefined && properties[name] !== id) taken.add(name)
  }
  let field = ID_FIELD
  for (let suffix = 1; taken.has(field); suffix++) field = `${ID_FIELD}_${suffix}`
  return field
}

export function attributesOf({ id, properties }: Feature, idField: string | undefined): Record<string, unknown> {
  return idField && id !== undefined ? { ...properties, [idField]: id } : { ...properties }
}

/** Each has the narrowest type that holds all of its values. */
export function fieldsOf(features: Feature[], idField: string | undefined): Field[] {
  const columns = new Map<string, { hasText: boolean; hasFraction: boolean; hasNumber: boolean; length: number }>()
  for (const feature of features) {
    for (const [name, value] of Object.entries(attributesOf(feature, idField))) {
      const column = columns.get(name) ?? { hasText: false, hasFraction: false, hasNumber: false, length: 0 }
      columns.set(name, column)
      if (value === null || value === undefined) continue
      if (typeof value === 'number') {
        column.hasNumber = true
        column.hasFraction ||= value !== (value | 0)
      } else {
        column.hasText = true
        column.length = Math.max(column.length, lengthOf(propertyPieces(value, String)))
      }
    }
  }
  const ids = new Set(features.map(({ id }) => id))
  const areObjectIds = ids.size === features.length && [...ids].every((id) => typeof id === 'number' && id >= 0)
  return Array.from(columns, ([name, { hasText, hasFraction, hasNumber, length }]) => {
    const field = (type: string): Field => ({ name, type: `esriFieldType${type}`, alias: name })
    if (hasText || !hasNumber) return { ...field('String'), length: Math.max(length, USUAL_TEXT_LENGTH) }
    return field(hasFraction ? 'Double' : name === idField && areObjectIds ? 'OID' : 'Integer')
  })
}
