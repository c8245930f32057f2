// A feature's id and properties, in the few types that a tile can hold.
import type { Feature, Warn } from '../geometry/model.ts'
import { counted, quoteSome } from '../wording.ts'
import { utf8Length } from './text.ts'

export type Value = string | number | boolean

/** Its id if that is a whole number, and then the index of each field that it has, each followed by the value. */
export type Attributes = [id: number | null, ...pairs: Value[]]

export type FieldType = 'String' | 'Number' | 'Boolean' | 'Mixed'

export interface Fields {
  names: string[]
  types: FieldType[]
  /** For each feature, what its properties take in a tile if none of their values is repeated. */
  mostBytes: Float32Array
  attributesOf(feature: Feature): Attributes
  /** As `bytesOf`, but it measures a long text only once, however many features have it. */
  sizeOf(value: Value): number
}

/** What a property takes besides its value, and what a value takes besides its text. */
export const TAG_BYTES = { most: 6, usual: 3 }
const VALUE_BYTES = 4
const LONG_TEXT = 1024
/** A longer value would leave the largest tile no room for anything else, and so take its whole field out. */
const MAX_VALUE_BYTES = 7_000_000
/** TileJSON lists every name. They may come to this many characters, each with some more for its place in the list. */
const MAX_NAMES_LENGTH = { total: 1_000_000, each: 32 }

const TYPES: Record<string, FieldType> = { string: 'String', number: 'Number', boolean: 'Boolean' }

export function fieldsOf(features: Feature[], warn: Warn): Fields {
  const idName = nameForIds(features)
  const eachProperty = ({ id, properties }: Feature, visit: (name: string, value: Value | undefined) => void): void => {
    if (!isTileId(id) && properties?.[idName] !== id) visit(idName, tileValue(id))
    for (const name in properties) visit(name, tileValue(properties[name]))
  }
  const sizes = new Map<string, number>()
  const sizeOf = (value: Value): number =>
    typeof value !== 'string' || value.length < LONG_TEXT
      ? bytesOf(value)
      : (sizes.get(value) ?? (sizes.set(value, bytesOf(value)).get(value) as number))
  const isOverlong = (value: Value): boolean =>
    typeof value === 'string' && value.length >= LONG_TEXT && sizeOf(value) > MAX_VALUE_BYTES
  const indices = new Map<string, number>()
  const types: FieldType[] = []
  const mostBytes = new Float32Array(features.length)
  const [unlisted, overlong] = [new LeftOut(), new LeftOut()]
  let [namesLength, bytes] = [0, 0]
  const list = (name: string): number | undefined => {
    const length = name.length + MAX_NAMES_LENGTH.each
    if (namesLength + length > MAX_NAMES_LENGTH.total) return void unlisted.add(name)
    namesLength += length
    return indices.set(name, indices.size).size - 1
  }
  const note = (name: string, value: Value | undefined): void => {
    if (value === undefined) return
    const index = isOverlong(value) ? void overlong.add(name) : (indices.get(name) ?? list(name))
    if (index === undefined) return
    types[index] = (types[index] ?? TYPES[typeof value]) === TYPES[typeof value] ? TYPES[typeof value] : 'Mixed'
    bytes += TAG_BYTES.most + sizeOf(value)
  }
  for (const [index, feature] of features.entries()) {
    bytes = 0
    eachProperty(feature, note)
    mostBytes[index] = bytes
  }
  overlong.report(warn, `a tile takes no value of over ${MAX_VALUE_BYTES / 1e6} MB`)
  unlisted.report(warn, "the properties' names come to more than TileJSON can list")
  const attributesOf = (feature: Feature): Attributes => {
    const attributes: Attributes = [isTileId(feature.id) ? feature.id : null]
    eachProperty(feature, (name, value) => {
      const index = indices.get(name)
      if (index !== undefined && value !== undefined && !isOverlong(value)) attributes.push(index, value)
    })
    return attributes
  }
  return { names: [...indices.keys()], types, mostBytes, attributesOf, sizeOf }
}

/** What a value takes in a tile's list of values. */
export function bytesOf(value: Value): number {
  if (typeof value === 'boolean') return VALUE_BYTES
  if (typeof value === 'number') {
    return VALUE_BYTES + (value === (value | 0) ? Math.floor((31 - Math.clz32(Math.abs(value) | 1)) / 7) : 7)
  }
  const bytes = utf8Length(value)
  return bytes + (bytes < 126 ? VALUE_BYTES : VALUE_BYTES * 2)
}

/** Counts values, and keeps the first few of their names. */
class LeftOut {
  readonly #names = new Set<string>()
  #count = 0
  #hasOthers = false

  add(name: string): void {
    this.#count++
    if (this.#names.size < 5) this.#names.add(name)
    else this.#hasOthers ||= !this.#names.has(name)
  }

  report(warn: Warn, reason: string): void {
    const names = quoteSome(this.#names) + (this.#hasOthers ? ' and others' : '')
    if (this.#count > 0) warn(`Left out ${counted(this.#count, 'value')} of ${names}, as ${reason}.`)
  }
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
