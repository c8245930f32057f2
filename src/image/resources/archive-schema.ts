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
  const sharedBy = (name: string): number => layersRead(style, name).filter((layer) => layers.includes(layer)).length
  const [best] = names.sort((a, b) => sharedBy(b) - sharedBy(a))
  if (best === undefined) throw mismatch(archive, layers, `the style has no ${typeOf(archive)} source`)
  if (layersLacked(layers, style, best)) throw mismatch(archive, layers, 'the style reads other layers')
  return best
}

/** The layers that the style reads from that source and are not among those listed, if it was made for other tiles. */
export function layersLacked(listed: string[] = [], style: StyleSpecification, source: string): string[] | undefined {
  const read = layersRead(style, source)
  const lacked = read.filter((layer) => !listed.includes(layer))
  // Schemas have a few names in common, such as `water`.
  return (read.length - lacked.length) * 2 < Math.min(read.length, listed.length) ? lacked : undefined
}

function layersRead({ layers }: StyleSpecification, source: string): string[] {
  return [
    ...new Set(
      layers.flatMap((layer) => ('source' in layer && layer.source === source && layer['source-layer']) || []),
    ),
  ]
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
