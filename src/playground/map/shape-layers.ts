// A model's parts as Leaflet layers, and an edited layer as vertices again.
import L from 'leaflet'
import { geoJsonOfLayer } from '../../adapters/leaflet/convert.ts'
import { CIRCLE_SIDES } from '../../adapters/shared.ts'
import { boundsOf, type Model, unwrapLongitudes } from '../../library.ts'
import { modelOfShape, type Vertex, vertexOf } from '../derived/parts.ts'

const [POINT, LINE, POLYGON] = [0, 1, 2]
/** About 10 cm. Only what was moved or drawn is rounded. */
const DRAWN_DIGITS = 6

/** A model with the places at which its points are shown. Those run on past 180 degrees, where its own may jump. */
export interface Placed {
  model: Model
  xy: Float64Array
  bounds?: L.LatLngBounds
}

export function placed(model: Model, antimeridian: string | undefined): Placed {
  if (model.xy.length === 0) return { model, xy: model.xy }
  const options = { antimeridian: antimeridian as 'plain' | undefined }
  const { xy, bounds } = unwrapLongitudes(model, boundsOf(model.xy), options, () => undefined)
  return { model, xy, bounds: L.latLngBounds([bounds[1], bounds[0]], [bounds[3], bounds[2]]) }
}

/**
 * The part, `shift` degrees further east. Nothing, if it is empty.
 * The editing plugin carries a vertex's altitude through every edit, so that holds the index of its point.
 */
export function layerOf({ model, xy }: Placed, part: number, shift: number, look: L.PathOptions): L.Layer | undefined {
  const { ringOffsets, partOffsets, partKinds } = model
  const rings: L.LatLng[][] = []
  for (let ring = partOffsets[part]; ring < partOffsets[part + 1]; ring++) {
    const latLngs: L.LatLng[] = []
    const end = ringOffsets[ring + 1] - Number(partKinds[part] === POLYGON)
    for (let point = ringOffsets[ring]; point < end; point++)
      latLngs.push(new L.LatLng(xy[point * 2 + 1], xy[point * 2] + shift, point))
    if (latLngs.length > 0) rings.push(latLngs)
  }
  if (rings.length === 0) return undefined
  if (partKinds[part] === POINT) return L.marker(rings[0][0])
  return partKinds[part] === LINE ? L.polyline(rings[0], look) : L.polygon(rings, look)
}

/** A vertex that was not moved is exactly the model's. One that was keeps its height and measure. */
export function editedRings({ model, xy }: Placed, part: number, shift: number, layer: L.Layer): Vertex[][] {
  const kind = model.partKinds[part]
  const vertexAt = ({ lng, lat, alt: point }: L.LatLng): Vertex => {
    if (point === undefined) return drawnVertex(lng, lat)
    const own = vertexOf(model, point)
    if (lng === xy[point * 2] + shift && lat === xy[point * 2 + 1]) return own
    const [x, y] = drawnVertex(lng, lat)
    return [x, y, own[2], own[3]]
  }
  if (layer instanceof L.Marker) {
    const { lat, lng } = layer.getLatLng()
    return [[vertexAt(new L.LatLng(lat, lng, model.ringOffsets[model.partOffsets[part]]))]]
  }
  const latLngs = (layer as L.Polyline).getLatLngs()
  const rings = (kind === LINE ? [latLngs] : latLngs) as L.LatLng[][]
  return rings
    .filter((ring) => ring.length > kind)
    .map((ring) => {
      const vertices = ring.map(vertexAt)
      // A vertex that was added lies between two others, and takes the mean of their heights and measures.
      for (const [at, { alt }] of ring.entries()) {
        const [before, after] = [vertices.at(at - 1) as Vertex, vertices[(at + 1) % ring.length]]
        if (alt === undefined) for (const axis of [2, 3]) vertices[at][axis] = (before[axis] + after[axis]) / 2
      }
      return kind === POLYGON ? [...vertices, vertices[0]] : vertices
    })
}

export function drawnModel(layer: L.Layer): Model {
  const { type, coordinates } = geoJsonOfLayer(layer, L, CIRCLE_SIDES) as
    | GeoJSON.Point
    | GeoJSON.LineString
    | GeoJSON.Polygon
  const kind = ['Point', 'LineString', 'Polygon'].indexOf(type)
  const ring = [coordinates].flat(kind) as number[][]
  return modelOfShape(kind, [withShortEdges(ring).map(([lng, lat]) => drawnVertex(lng, lat))])
}

/** An edge of over 180 degrees would be read as going the other way round the world. */
function withShortEdges(ring: number[][]): number[][] {
  return ring.flatMap(([x, y], at) => {
    const [fromX, fromY] = ring[at - 1] ?? [x, y]
    const steps = Math.floor(Math.abs(x - fromX) / 180) + 1
    return Array.from({ length: steps }, (_, step) => {
      const left = 1 - (step + 1) / steps
      return [x - (x - fromX) * left, y - (y - fromY) * left]
    })
  })
}

function drawnVertex(lng: number, lat: number): Vertex {
  const [x, y] = [L.Util.wrapNum(lng, [-180, 180], true), Math.max(-90, Math.min(90, lat))]
  return [L.Util.formatNum(x, DRAWN_DIGITS), L.Util.formatNum(y, DRAWN_DIGITS), Number.NaN, Number.NaN]
}
