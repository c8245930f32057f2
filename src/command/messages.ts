// The library's messages, in the command's terms.
import { CONVERT_OPTIONS, IMAGE_OPTIONS, LIMIT_OPTIONS, MAP_OPTIONS, TILE_OPTIONS } from '../library.ts'

export function warn(message: string): void {
  console.error(`warning: ${inFlagTerms(message)}`)
}

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
}

/** The library's messages spell options as a query string does. What they quote is the user's, and stays as it is. */
export function inFlagTerms(message: string): string {
  const known = { ...MAP_OPTIONS, ...CONVERT_OPTIONS, ...TILE_OPTIONS, ...IMAGE_OPTIONS, ...LIMIT_OPTIONS }
  return message.replace(
    /"(?:[^"\\]|\\.)*"|\b(\w+)=(\w+|"(?:[^"\\]|\\.)*"|)|\b(max[A-Z]\w+|strokeWidth|fillBy|scaleBar|iconHosts|baseUrl|tileUrl|edgeLabels|userAgent|byteOrder|groupBy|orderBy|joinOn|toSrid)\b/g,
    (text, name, value, bare) =>
      Object.hasOwn(known, name ?? bare) ? [flagOf(name ?? bare), value].filter(Boolean).join(' ') : text,
  )
}
