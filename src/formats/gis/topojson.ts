// TopoJSON. Arcs go straight into the model: topojson-client would make an array for every point, beyond any limit.
import { discard } from '../../buffers.ts'
import { ZetlandError } from '../../errors.ts'
import { IntList } from '../../geometry/int-list.ts'
import { type Feature, type Geometry, isMulti, kindOf, LINE, POINT } from '../../geometry/model.ts'
import { checkDepth } from '../../limits.ts'
import { quote, quoteSome } from '../../wording.ts'
import type { JsonContext } from '../json/context.ts'
import { isObject, type JsonObject } from '../json/cursor.ts'
import { arrayMember, readCrs, readGeometry } from '../json/geojson-read.ts'
import { geometryTypeOf } from '../json/kinds.ts'
import { chooseLayer } from './layers.ts'

type Transform = [xScale: number, yScale: number, x: number, y: number]

const TOPOLOGY_MEMBERS = ['type', 'bbox', 'crs', 'objects', 'arcs', 'transform']
const GEOMETRY_MEMBERS = ['type', 'bbox', 'arcs', 'coordinates', 'geometries']

interface Arcs {
  xy: Float64Array
  z?: Float64Array
  /** Arc a is points offsets[a] up to offsets[a + 1]. */
  offsets: Int32Array
}

export function readTopology(topology: JsonObject, context: JsonContext): void {
  const { builder, options } = context
  if (!isObject(topology.objects)) throw badTopology(`an object as "objects", but found ${quote(topology.objects)}`)
  const layers = Object.entries(topology.objects).map(([name, object]) => ({ names: [name], object }))
  const { object } = chooseLayer(layers, options.layer, 'The TopoJSON')
  readCrs(topology, context)
  warnOfUnkept(topology, TOPOLOGY_MEMBERS, 'topology', context)
  const transform = transformOf(topology.transform)
  const arcs = readArcs(topology.arcs ?? [], transform, context)
  const isCollection = geometryTypeOf(object) === 'GeometryCollection'
  if (isCollection) warnOfUnkept(object, GEOMETRY_MEMBERS, 'layer', context)
  for (const member of isCollection ? arrayMember(object as JsonObject, 'geometries') : [object]) {
    const { id, properties } = isObject(member) ? member : ({} as JsonObject)
    const feature: Feature = {
      geometry: builder.recordGeometry(() => geometryOf(member, 1, arcs, transform, context)),
      properties: isObject(properties) ? properties : {},
    }
    if (typeof id === 'string' || typeof id === 'number') feature.id = id
    warnOfUnkept(member, GEOMETRY_MEMBERS, 'geometry', context, feature)
    builder.addFeature(feature)
  }
  if (builder.container !== 'collection') builder.container = isCollection ? 'collection' : 'feature'
  for (const values of [arcs.xy, arcs.z]) discard(values)
}

/** Any object may have an id and properties, but only one that becomes a feature has a place for them. */
function warnOfUnkept(object: unknown, known: string[], owner: string, { builder }: JsonContext, kept?: Feature): void {
  if (!isObject(object)) return
  const isLost = (key: string): boolean => {
    const value = object[key] ?? undefined
    if (known.includes(key) || value === undefined || (key === 'id' && value === kept?.id)) return false
    return key !== 'properties' || (value !== kept?.properties && !(isObject(value) && Object.keys(value).length === 0))
  }
  const lost = Object.keys(object).filter(isLost)
  if (lost.length > 0) builder.warn(`Dropped a TopoJSON ${owner}'s own members: ${quoteSome(lost)}.`)
}

function transformOf(transform: unknown): Transform | undefined {
  if (transform === undefined || transform === null) return undefined
  const pairs = isObject(transform) ? [transform.scale, transform.translate] : []
  const numbers = pairs.flatMap((pair) => (Array.isArray(pair) ? pair.slice(0, 2) : []))
  if (numbers.length === 4 && numbers.every(Number.isFinite)) return numbers as Transform
  throw badTopology('two numbers each as the "scale" and "translate" of its "transform"')
}

/** They are read by way of the builder's pool, which is then as it was. */
function readArcs(value: unknown, transform: Transform | undefined, context: JsonContext): Arcs {
  const { builder } = context
  const { points } = builder
  const mark = builder.mark()
  const offsets = new IntList()
  context.withLists(value, (lists) => {
    offsets.length = 0
    offsets.push(0)
    lists.each((arc) => {
      arc.addPositions(false)
      offsets.push(points.count - mark.points)
      builder.limits.checkPoints(offsets.length, 'arcs')
    })
  })
  context.flush()
  const xy = points.xy.slice(mark.points * 2, points.count * 2)
  const arcs = { xy, z: points.z?.slice(mark.points, points.count), offsets: offsets.view() }
  builder.rollBack(mark)
  for (let arc = 1; transform && arc < offsets.length; arc++) {
    // Each position of an arc but the first counts from the one before.
    for (let at = arcs.offsets[arc - 1] * 2 + 2; at < arcs.offsets[arc] * 2; at++) xy[at] += xy[at - 2]
  }
  dequantize(xy, transform)
  return arcs
}

function dequantize(xy: Float64Array, transform: Transform | undefined): void {
  for (let at = 0; transform && at < xy.length; at++) {
    xy[at] = xy[at] * transform[at % 2] + transform[2 + (at % 2)]
    if (!Number.isFinite(xy[at])) throw badTopology('a "transform" that gives finite numbers')
  }
}

function geometryOf(
  object: unknown,
  depth: number,
  arcs: Arcs,
  transform: Transform | undefined,
  context: JsonContext,
): Geometry | null {
  checkDepth(depth)
  const { builder } = context
  const { points } = builder
  const type = geometryTypeOf(object)
  if (isObject(object) && (object.type ?? null) === null) return null
  if (!isObject(object) || !type)
    throw badTopology(`a geometry, but found ${quote(isObject(object) ? object.type : object)}`)
  const firstPart = builder.partCount
  if (type === 'GeometryCollection') {
    const members = arrayMember(object, 'geometries').flatMap((member) => {
      builder.countMember()
      warnOfUnkept(member, GEOMETRY_MEMBERS, 'geometry', context)
      return geometryOf(member, depth + 1, arcs, transform, context) ?? []
    })
    return builder.collection(members, firstPart)
  }
  const kind = kindOf(type)
  if (kind === POINT) {
    const start = points.count
    const geometry = readGeometry({ type, coordinates: object.coordinates }, depth, context)
    dequantize(points.xy.subarray(start * 2, points.count * 2), transform)
    return geometry
  }
  for (const part of isMulti(type) ? listOf(object.arcs) : [object.arcs]) {
    if (kind === LINE) {
      builder.addPart(LINE, addPath(part, arcs, context))
      continue
    }
    for (const ring of listOf(part)) builder.addRing(addPath(ring, arcs, context))
    builder.endPart(kind)
  }
  return builder.geometry(type, firstPart)
}

/** Gives the index of its first point. An index below 0 is the complement of an arc's, which is to be reversed. */
function addPath(indexes: unknown, { xy, z, offsets }: Arcs, { builder: { points } }: JsonContext): number {
  const first = points.count
  for (const index of listOf(indexes) as number[]) {
    const arc = index < 0 ? -1 - index : index
    if (!Number.isInteger(index) || arc >= offsets.length - 1) {
      throw badTopology(`the index of one of its ${offsets.length - 1} arcs, but found ${quote(index)}`)
    }
    const [start, end] = [offsets[arc], offsets[arc + 1]]
    // An arc starts where the one before it ended.
    for (let step = points.count > first ? 1 : 0; step < end - start; step++) {
      const point = index < 0 ? end - 1 - step : start + step
      points.add(xy[point * 2], xy[point * 2 + 1], z?.[point])
    }
  }
  return first
}

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value
  throw badTopology(`a list of arcs, but found ${quote(value)}`)
}

function badTopology(expectation: string): ZetlandError {
  return new ZetlandError('bad-geometry', `In TopoJSON, expected ${expectation}.`)
}
