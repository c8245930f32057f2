// A feature's id and properties, in the few types that a tile can hold.
import type { Feature } from '../geometry/model.ts'

export type Value = string | number | boolean

/** Its id if that is a whole number, and then the index of each field that it has, each followed by the value. */
export type Attributes = [id: number | null, ...pairs: Value[]]

export type FieldType = 'String' | 'Number' | 'Boolean' | 'Mixed'

export interface Fields {
  names: string[]
  types: FieldType[]
  attributesOf(feature: Feature): Attributes
}

const TYPES: Record<string, FieldType> = { string: 'String', number: 'Number', boolean: 'Boolean' }

export function fieldsOf(features: Feature[]): Fields {
  const idName = nameForIds(features)
  const indices = new Map<string, number>()
  const types: FieldType[] = []
  const attributesOf = ({ id, properties }: Feature): Attributes => {
    const attributes: Attributes = [isTileId(id) ? id : null]
    const add = (name: string, value: Value | undefined): void => {
      if (value === undefined) return
      const index = indices.get(name) ?? indices.set(name, indices.size).size - 1
      types[index] = (types[index] ?? TYPES[typeof value]) === TYPES[typeof value] ? TYPES[typeof value] : 'Mixed'
      attributes.push(index, value)
    }
    if (!isTileId(id) && properties?.[idName] !== id) add(idName, tileValue(id))
    for (const name in properties) add(name, tileValue(properties[name]))
    return attributes
  }
  features.forEach(attributesOf)
  return { names: [...indices.keys()], types, attributesOf }
}

function isTileId(id: unknown): id is number {
  return Number.isSafeInteger(id) && (id as number) >= 0
}

/** For the ids that must become a property: `id`, with as many underscores before it as it takes to overwrite nothing. */
function nameForIds(features: Feature[]): string {
  const moved = features.filter(({ id }) => id !== undefined && !isTileId(id))
  let name = 'id'
  while (moved.some(({ id, properties }) => (properties?.[name] ?? id) !== id)) name = `_${name}`
  return name
}

/** A tile has no null: the field is left out instead. */
function tileValue(value: unknown): Value | undefined {
  if (value === null || value === undefined) return undefined
  if (typeof value === 'object') return JSON.stringify(value)
  return typeof value === 'boolean' || Number.isFinite(value) ? (value as Value) : String(value)
}
