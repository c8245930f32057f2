// The `zetland/wicket` subpath: the namespace that Wicket programs know as `Wkt`.
import type { Adapter } from './adapters.ts'
import { settings, WktGeometry } from './wkt.ts'

export { arcgis, googleMaps, leaflet } from './adapters.ts'

/**
 * @example
 * import Wkt, { leaflet } from 'zetland/wicket'
 * Wkt.use(leaflet(L))
 * new Wkt.Wkt('POINT(1 2)').toObject().addTo(map)
 */
const Wkt = {
  Wkt: WktGeometry,

  /** Picks the map library for `toObject` and `fromObject`, as loading one of Wicket's adapter files did. */
  use(adapter: Adapter): void {
    settings.adapter = adapter
  },

  /** What new instances write between x and y. */
  get delimiter(): string {
    return settings.delimiter
  },
  set delimiter(delimiter: string) {
    settings.delimiter = delimiter
  },

  isArray: (value: unknown): value is unknown[] => Array.isArray(value),

  trim(text: string, char = ' '): string {
    let [start, end] = [0, text.length]
    while (start < end && text[start] === char) start++
    while (end > start && text[end - 1] === char) end--
    return text.slice(start, end)
  },
}

export default Wkt
