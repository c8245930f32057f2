// Natural Earth's countries at 1:10m (public domain), and the US Census Bureau's states and counties, from npm.
import { readFileSync } from 'node:fs'
import { feature } from 'topojson-client'
import { multiPolygon, polygonsOf } from './shapes.ts'

/** The atlases are quantised, which leaves some islets with no area. Those are left out. */
export function atlas(file: string, layer: string) {
  const topology = JSON.parse(readFileSync(`node_modules/${file}.json`, 'utf8'))
  const hasArea = (ring: number[][]) => ring.length > 8 || new Set(ring.map(String)).size > 2
  return feature(topology, topology.objects[layer])
    .features.filter(({ geometry }) => geometry)
    .map(({ id, properties, geometry }) => {
      const polygons = polygonsOf(geometry).filter(([shell]) => hasArea(shell))
      return { id, name: properties.name, geometry: multiPolygon(polygons.map((rings) => rings.filter(hasArea))) }
    })
    .filter(({ geometry }) => geometry.coordinates.length > 0)
}

export const countries = () => atlas('world-atlas/countries-10m', 'countries')
