// A style's GeoJSON source, cut into tiles by the library that MapLibre uses.
import type { GeoJSONSourceSpecification } from '@maplibre/maplibre-gl-style-spec'
import type { Feature, GeoJSON } from 'geojson'
import GeoJSONVT, { type RawFeature } from 'geojson-vt'
import { PbfWriter } from 'pbf'
import { quote } from '../../wording.ts'
import { broken } from '../resources/fault.ts'
import type { TilePosition } from '../resources/style-resources.ts'
import { compileFilter, type Description, globalsAt } from '../style/property.ts'
import { POINTS, type SourceTile, TILE_UNITS, type TileLayer } from './tile.ts'

const UNITS_PER_PIXEL = TILE_UNITS / 512
const [MOVE_TO, LINE_TO] = [1, 2]
const LONE_POINT = 4

export function geoJsonTiles(
  name: string,
  { buffer = 128, tolerance = 0.375, maxzoom = 18, filter, ...source }: GeoJSONSourceSpecification,
  data: object,
  addresses: TilePosition[],
): SourceTile[] {
  try {
    const tiles = new GeoJSONVT(filtered(data as GeoJSON, filter), {
      extent: TILE_UNITS,
      buffer: buffer * UNITS_PER_PIXEL,
      tolerance: tolerance * UNITS_PER_PIXEL,
      maxZoom: maxzoom,
      indexMaxZoom: 0,
      lineMetrics: source.lineMetrics ?? false,
      generateId: source.generateId ?? false,
      promoteId: typeof source.promoteId === 'string' ? source.promoteId : null,
    })
    return addresses.map((address) => {
      const layer = layerOf(name, tiles.getTileRaw(address.z, address.x, address.y)?.features ?? [])
      return { address, layer: () => layer }
    })
  } catch (error) {
    throw broken(`The style's source ${quote(name)} cannot be read: ${(error as Error).message}`)
  }
}

function filtered(data: GeoJSON, filter: GeoJSONSourceSpecification['filter']): GeoJSON {
  if (!filter || data.type !== 'FeatureCollection') return data
  const [accepts, globals] = [compileFilter(filter, {}), globalsAt(0)]
  const isKept = ({ id, properties, geometry }: Feature): boolean =>
    accepts(globals, { id, properties: properties ?? {}, type: geometry?.type as Description['type'] })
  return { ...data, features: data.features.filter(isKept) }
}

function layerOf(name: string, features: readonly RawFeature[]): TileLayer {
  const writer = new PbfWriter()
  const ranges = new Int32Array(features.length * 3)
  const descriptions = features.map((feature, index): Description => {
    const [type, start] = [feature.type === LONE_POINT ? POINTS : feature.type, writer.pos]
    const paths =
      feature.type === LONE_POINT
        ? [[feature.x, feature.y]]
        : feature.type === POINTS
          ? [feature.geometry]
          : feature.geometry
    let [x, y] = [0, 0]
    for (const path of paths) {
      const count = path.length / 2
      for (let at = 0; at < count; at++) {
        if (at === 0) writer.writeVarint((type === POINTS ? count : 1) * 8 + MOVE_TO)
        if (at === 1 && type !== POINTS) writer.writeVarint((count - 1) * 8 + LINE_TO)
        writer.writeSVarint(path[at * 2] - x)
        writer.writeSVarint(path[at * 2 + 1] - y)
        x = path[at * 2]
        y = path[at * 2 + 1]
      }
    }
    ranges.set([start, writer.pos, type], index * 3)
    return { type, id: feature.id, properties: feature.tags ?? {} }
  })
  const geometry = { name: `The source ${quote(name)}`, commands: writer.finish() }
  return { geometry, extent: TILE_UNITS, ranges, describer: () => (index) => descriptions[index] }
}
