// GeoJSON and KML have no line of one point, no ring of fewer than four, and no empty member of a collection.
import { ModelBuilder } from '../geometry/builder.ts'
import {
  type Geometry,
  isMulti,
  kindOf,
  LINE,
  type Model,
  type PartKind,
  POINT,
  POLYGON,
  pointsOf,
  ringsOf,
  type Span,
  typeOf,
  type Warn,
} from '../geometry/model.ts'
import { Limits } from '../limits.ts'
import { followPoints } from './point-lists.ts'
import { range } from './text/pieces.ts'

/** By the kind of part. */
const FEWEST_POINTS = [1, 2, 4]

/** The model with each path that is too short as the line or point that it is, and with no empty members. */
export function withValidParts(model: Model, format: string, warn: Warn): Model {
  const faults = new Set<string>()
  for (const { geometry } of model.features) if (geometry) findFaults(model, geometry, faults)
  if (faults.size === 0) return model
  warn(`To keep ${format} valid, ${[...faults].join(', and ')}.`)
  const builder = new ModelBuilder(new Limits({ maxPoints: Infinity, maxFeatures: Infinity }))
  const [numbered, restore] = followPoints(model, warn)
  builder.points.expect(model.xy.length / 2)
  for (const feature of model.features) {
    builder.addFeature({ ...feature, geometry: feature.geometry && copy(numbered, feature.geometry, builder) })
  }
  const { xy, z, m, ringOffsets, partOffsets, partKinds, features } = builder.finish()
  return restore({ ...model, xy, z, m, ringOffsets, partOffsets, partKinds, features })
}

function findFaults(model: Model, geometry: Geometry, faults: Set<string>): void {
  const { ringOffsets, partOffsets, partKinds } = model
  for (const member of geometry.geometries ?? []) {
    if (hasPoints(model, member)) findFaults(model, member, faults)
    else faults.add('left out empty members')
  }
  for (let part = geometry.firstPart; !geometry.geometries && part < geometry.endPart; part++) {
    const [first, end] = [partOffsets[part], partOffsets[part + 1]]
    if (first === end && isMulti(geometry.type)) faults.add('left out empty members')
    for (let ring = first; ring < end; ring++) {
      const length = ringOffsets[ring + 1] - ringOffsets[ring]
      if (length >= FEWEST_POINTS[partKinds[part]]) continue
      if (length === 0 || ring > first) faults.add('left out rings with no area')
      else faults.add('wrote paths with too few points as points or lines')
    }
  }
}

function copy(model: Model, geometry: Geometry, builder: ModelBuilder): Geometry {
  const firstPart = builder.partCount
  const { type, geometries } = geometry
  const moved = (from: number, newType = type): Geometry => ({
    ...geometry,
    type: newType,
    firstPart: from,
    endPart: builder.partCount,
  })
  if (geometries) {
    const members = geometries.filter((member) => hasPoints(model, member))
    const copies = members.map((member) => copy(model, member, builder))
    return { ...moved(firstPart), geometries: copies }
  }
  const members: Geometry[] = []
  for (const kind of [POLYGON, LINE, POINT] as const) {
    const start = builder.partCount
    for (const part of range(geometry.firstPart, geometry.endPart)) {
      const rings = ringsOf(model, part)
      if (validKindOf(model.partKinds[part], rings[0]) === kind) copyPart(model, rings, kind, builder)
    }
    const count = builder.partCount - start
    if (count > 0) members.push(moved(start, typeOf(kind, count > 1 || (isMulti(type) && kind === kindOf(type)))))
  }
  if (members.length > 0) return members.length === 1 ? members[0] : builder.collection(members, firstPart)
  if (!isMulti(type)) builder.endPart(kindOf(type))
  return moved(firstPart)
}

function hasPoints(model: Model, { firstPart, endPart }: Geometry): boolean {
  const [start, end] = pointsOf(model, firstPart, endPart)
  return end > start
}

function validKindOf(kind: number, [start, end]: Span = [0, 0]): number {
  return FEWEST_POINTS.findLastIndex((fewest, lower) => lower <= kind && end - start >= fewest)
}

function copyPart({ xy, z, m }: Model, rings: Span[], kind: PartKind, builder: ModelBuilder): void {
  const { points } = builder
  for (const [start, end] of kind === POLYGON ? rings : rings.slice(0, 1)) {
    if (end - start < FEWEST_POINTS[kind]) continue
    const first = points.count
    for (let point = start; point < end; point++) points.add(xy[point * 2], xy[point * 2 + 1], z?.[point], m?.[point])
    builder.addRing(first)
  }
  builder.endPart(kind)
}
