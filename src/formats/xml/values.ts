// A user's values in XML, in short pieces however long they are.
import { propertyPieces } from '../property-text.ts'
import { wrap } from '../text/pieces.ts'
import { escapeXml } from './escape.ts'

/** The value, escaped, between `open` and `close`. Nothing if it is missing. */
export function valueBetween(open: string, value: unknown, close: string): Iterable<string> {
  return value === undefined || value === null ? [] : wrap(open, propertyPieces(value, escapeXml), close)
}

export function valueElement(name: string, value: unknown): Iterable<string> {
  return valueBetween(`<${name}>`, value, `</${name}>`)
}
