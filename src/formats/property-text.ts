// Properties in formats that hold only text.
import type { Model, Properties, Warn } from '../geometry/model.ts'
import { isXmlSafe } from './xml/escape.ts'

export function propertyText(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined
  return typeof value === 'string' ? value : JSON.stringify(value)
}

/** The key, as the feature spells it, of the property that has a lower-case name in any letter case. */
export function keyInAnyCase(properties: Properties | null | undefined, name: string): string | undefined {
  const keys = Object.keys(properties ?? {})
  return keys.includes(name) ? name : keys.find((key) => key.toLowerCase() === name)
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
  for (const { id, properties } of features) {
    for (const [name, value] of [
      ['', String(id)],
      ...Object.entries(properties ?? {}).filter(([key]) => kept.has(key)),
    ]) {
      hasOtherTypes ||= typeof value !== 'string' && value !== undefined
      hasForbidden ||= isXml && !isXmlSafe(`${name}${propertyText(value)}`)
    }
  }
  if (hasOtherTypes) warn(`${format} holds properties as text: other values were written as JSON, and nulls left out.`)
  if (hasForbidden) warn('Replaced control characters, which XML cannot hold, with U+FFFD.')
}
