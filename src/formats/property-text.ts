// Properties in formats that hold only text.
import type { Model, Properties, Warn } from '../geometry/model.ts'
import { changedSlices, jsonPieces, mapPieces } from './text/long-text.ts'
import { isXmlSafe } from './xml/escape.ts'

export function propertyText(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined
  return typeof value === 'string' ? value : JSON.stringify(value)
}

/** What `change` makes of `propertyText`, in short pieces. */
export function propertyPieces(value: unknown, change: (piece: string) => string): Iterable<string> {
  if (value === undefined || value === null) return []
  return typeof value === 'string' ? changedSlices(value, change) : mapPieces(jsonPieces(value), change)
}

/** The key, as the feature spells it, of the property that has a lower-case name in any letter case. */
export function keyInAnyCase(properties: Properties | null | undefined, name: string): string | undefined {
  const keys = Object.keys(properties ?? {})
  return keys.includes(name) ? name : keys.find((key) => key.length === name.length && key.toLowerCase() === name)
}

/** In order of first appearance. */
export function propertyNames({ features }: Model): string[] {
  const names = new Set<string>()
  for (const { properties } of features) for (const name of Object.keys(properties ?? {})) names.add(name)
  return [...names]
}

export function warnOfTextValues({ features }: Model, names: string[], format: string, warn: Warn): void {
  const kept = new Set(names)
  const isXml = format === 'KML' || format === 'GPX'
  let hasOtherTypes = false
  let hasForbidden = false
  const checkText = (value: unknown): void => {
    if (!isXml || hasForbidden) return
    for (const piece of typeof value === 'string' ? [value] : propertyPieces(value, String)) {
      hasForbidden ||= !isXmlSafe(piece)
    }
  }
  for (const name of names) checkText(name)
  for (const { id, properties } of features) {
    checkText(id)
    for (const [name, value] of Object.entries(properties ?? {})) {
      if (!kept.has(name)) continue
      hasOtherTypes ||= typeof value !== 'string' && value !== undefined
      checkText(value)
    }
  }
  if (hasOtherTypes) warn(`${format} holds properties as text: other values were written as JSON, and nulls left out.`)
  if (hasForbidden) warn('Replaced control characters, which XML cannot hold, with U+FFFD.')
}
