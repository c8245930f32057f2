// Whether a style suits an archive. One that does not would draw little or nothing, and not say why.
import type { StyleSpecification } from '@maplibre/maplibre-gl-style-spec'
import { TileType } from 'pmtiles'
import { quoteSome } from '../../wording.ts'
import type { Archive } from './archive.ts'
import { broken } from './fault.ts'

/** Each is told by layers that no other has. The first that fits is the one. */
const SCHEMAS: [name: string, layers: string[], advice?: string][] = [
  ['the Protomaps schema before version 4', ['physical_line', 'physical_point']],
  ['the Protomaps schema', ['earth'], 'Leave the style out, or give one made for it'],
  [
    'the OpenMapTiles schema',
    ['transportation', 'water_name'],
    'Give a style made for it, such as style=openfreemap/liberty',
  ],
  ['the Shortbread schema', ['streets', 'water_polygons']],
]

export function checkProtomaps(archive: Archive): void {
  const { layers = [] } = archive.metadata
  if (typeOf(archive) !== 'vector' || schemaOf(layers) !== SCHEMAS[1])
    throw mismatch(archive, layers, 'the built-in styles need version 4 of the Protomaps schema')
}

/** The name of the style's source that the archive is to stand in for: the one that reads most of its layers. */
export function sourceForArchive(archive: Archive, style: StyleSpecification): string {
  const { layers = [] } = archive.metadata
  const names = Object.keys(style.sources).filter((name) => style.sources[name].type === typeOf(archive))
  const [best] = names
    .map((name) => {
      const used = new Set(
        style.layers.flatMap((layer) => ('source' in layer && layer.source === name && layer['source-layer']) || []),
      )
      return { name, used: used.size, shared: layers.filter((layer) => used.has(layer)).length }
    })
    .sort((a, b) => b.shared - a.shared)
  if (!best) throw mismatch(archive, layers, `the style has no ${typeOf(archive)} source`)
  // Schemas have a few names in common, such as `water`.
  if (best.shared * 2 < Math.min(best.used, layers.length))
    throw mismatch(archive, layers, 'the style reads other layers')
  return best.name
}

function typeOf({ header }: Archive): 'vector' | 'raster' {
  return header.tileType > TileType.Mvt ? 'raster' : 'vector'
}

function schemaOf(layers: string[]): (typeof SCHEMAS)[number] | undefined {
  return SCHEMAS.find(([, telling]) => telling.some((layer) => layers.includes(layer)))
}

function mismatch(archive: Archive, layers: string[], need: string): Error {
  const unknown = layers.length > 0 ? `a schema with the layers ${quoteSome(layers)}` : 'no list of its layers'
  const [schema = unknown, , advice = 'Give a style made for it'] = schemaOf(layers) ?? []
  return broken(
    `The ${archive.label} has ${typeOf(archive) === 'raster' ? 'raster tiles' : schema}, but ${need}. ${advice}.`,
  )
}
