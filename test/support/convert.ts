import { write } from '../../src/index.ts'

export const toGeoJson = (input, options = {}) => JSON.parse(write(input, 'geojson', options))
export const toWkt = (input, options = {}) => write(input, 'wkt', options)
export const utf8 = (text: string) => new TextEncoder().encode(text)

export function warningsOf(input, format = 'geojson', options = {}) {
  const warnings: string[] = []
  write(input, format as never, { ...options, onWarning: (warning) => warnings.push(warning) })
  return warnings.join('\n')
}
