// Everything that is done once for a set of shapes: placing, ranking and filing their points.
import { discard } from '../buffers.ts'
import type { Antimeridian } from '../geometry/antimeridian.ts'
import { IntList } from '../geometry/int-list.ts'
import { METRES_PER_DEGREE } from '../geometry/mercator.ts'
import { type Feature, LINE, type Model, POINT, POLYGON, pointsOf } from '../geometry/model.ts'
import type { Bounds } from '../geometry/planar.ts'
import { TileShapes } from '../kernel/tile-shapes.ts'
import { EXTENT_BITS, type Grid, LABEL, withTileKernel } from '../kernel/tiles.ts'
import { counted } from '../wording.ts'
import { type Attributes, bytesOf, type FieldType, fieldsOf } from './attributes.ts'
import { Census, DEEPEST_ZOOM, type Load } from './census.ts'
import { lastZoomForCopies } from './copies.ts'
import { type Placed, place } from './place.ts'
import { buildPyramid, type Pyramid } from './pyramid.ts'

/** `maxZoom` is the first of these at which nearly every point is needed. A unit is 60 cm at one end, 4 cm at the other. */
const MAX_ZOOMS = { least: 14, most: 18 }
/** `maxTiles` gives way by this many zooms, for the sake of tiles that fit. */
const CROWDED_ZOOMS = 4
/** More than the buffer of the tile at zoom 0, in degrees. */
const WIDEST_BUFFER = 6
/** Features are put in order on a grid of this many bits a side. With their index, that fits in a double. */
const ORDER_BITS = 12

/** What there is to know of a set of tiles, short of its points and properties. */
export interface Summary {
  grid: Grid
  /** Longitudes are continuous, so they may pass 180. */
  bounds: Bounds
  maxZoom: number
  fieldNames: string[]
  fieldTypes: FieldType[]
  /** For each zoom, if its properties may not all fit. */
  loads: (Load | null)[]
  hasMarkers: boolean
  hasPolygons: boolean
  warnings: string[]
}

export interface Prepared extends Pyramid {
  summary: Summary
  /** Keys run from 0 up to this. Features that are near each other have keys that are too. */
  featureCount: number
  attributesOf(key: number): Attributes
}

export interface Preparation {
  antimeridian?: Antimeridian
  labels?: boolean
  maxZoom?: number
  /** Without `maxZoom`: stops at the last zoom at which outlines pass through no more than about this many tiles. */
  maxTiles?: number
  /** Whether the model's points may be freed, as nothing else will read them. */
  isSpare?: boolean
}

export function prepare(model: Model, preparation: Preparation): Prepared {
  const { antimeridian, labels = false, maxTiles = Infinity, isSpare } = preparation
  const warnings = new Set(model.warnings)
  const placed = place(model, antimeridian, (warning) => warnings.add(warning))
  const { grid, bounds } = placed
  const features = placed.features.filter((feature) => firstPointOf(placed, feature) >= 0)
  const empty = model.features.length - features.length
  if (empty > 0) warnings.add(`Left out ${counted(empty, 'feature')} with no geometry.`)
  const order = spatialOrder(placed, features)
  const ranking = {
    groups: groupsOf(placed, features, order, labels),
    goesRound: bounds[2] - bounds[0] >= 360,
    earliest: Math.min(preparation.maxZoom ?? MAX_ZOOMS.least, MAX_ZOOMS.most) + EXTENT_BITS,
    finest: MAX_ZOOMS.most + EXTENT_BITS,
  }
  const free = (): void => {
    if (placed.xy !== model.xy) discard(placed.xy)
    if (isSpare) for (const array of [model.xy, model.z, model.m]) discard(array)
  }
  const fields = fieldsOf(features, (warning) => warnings.add(warning))
  const catalogue = {
    sizeOf: fields.sizeOf,
    nameBytes: fields.names.map(bytesOf),
    attributesOf: (key: number): Attributes => fields.attributesOf(features[order[key]]),
    mostBytes: (key: number): number => fields.mostBytes[order[key]],
  }
  const [hasMarkers, hasPolygons] = [POINT, POLYGON].map((kind) => placed.partKinds.includes(kind))
  // Whether or not there are labels now, so that the result is the same either way.
  const copies = hasPolygons ? 2 : 1
  const deepest =
    maxTiles < Infinity ? lastZoomForCopies(placed, features, fields.mostBytes, DEEPEST_ZOOM) : DEEPEST_ZOOM
  const { pyramid, ...zooms } = withTileKernel((kernel) => {
    const shapes = new TileShapes(kernel, placed, grid, ranking, free)
    const reach = 180 + WIDEST_BUFFER
    const all = shapes.selectAll(Math.ceil((-reach - bounds[2]) / 360), Math.floor((reach - bounds[0]) / 360))
    const affordable =
      maxTiles < Infinity ? Math.max(0, Math.floor(Math.log2(maxTiles / shapes.tilesCrossed))) : Infinity
    const needed = shapes.wholeLevel - EXTENT_BITS
    const last = preparation.maxZoom ?? Math.min(deepest, affordable + CROWDED_ZOOMS)
    const census = new Census(shapes, all, catalogue, last, copies)
    const maxZoom = preparation.maxZoom ?? census.roomyZoom(Math.min(needed, affordable, last), last)
    if (preparation.maxZoom === undefined && maxZoom < needed) warnings.add(stoppedAt(maxZoom))
    return { maxZoom, loads: census.loads(maxZoom, copies), pyramid: buildPyramid(shapes, all, maxZoom) }
  }, placed.xy.length / 2)
  const described = { fieldNames: fields.names, fieldTypes: fields.types, hasMarkers, hasPolygons }
  return {
    ...pyramid,
    summary: { grid, bounds, ...zooms, ...described, warnings: [...warnings] },
    featureCount: features.length,
    attributesOf: catalogue.attributesOf,
  }
}

function stoppedAt(zoom: number): string {
  const metres = Number(((METRES_PER_DEGREE * 360) / 2 ** (zoom + EXTENT_BITS)).toPrecision(2))
  return `Stopped at zoom ${zoom}, which rounds points to a grid of up to ${metres} m. Pass maxZoom to go deeper.`
}

/** -1 if it has none. */
function firstPointOf(placed: Placed, { geometry }: Feature): number {
  const [start, end] = geometry ? pointsOf(placed, geometry.firstPart, geometry.endPart) : [0, 0]
  return end > start ? start : -1
}

/** The feature that each key stands for, along a Z-order curve. */
function spatialOrder(placed: Placed, features: Feature[]): Uint32Array {
  const { xy, bounds } = placed
  const codes = new Float64Array(features.length).map((_, index) => {
    const point = firstPointOf(placed, features[index])
    let code = 0
    for (let axis = 0; axis < 2; axis++) {
      const share = (xy[point * 2 + axis] - bounds[axis]) / (bounds[axis + 2] - bounds[axis] || 1)
      const step = Math.floor(share * (2 ** ORDER_BITS - 1))
      for (let bit = 0; bit < ORDER_BITS; bit++) code |= ((step >> bit) & 1) << (bit * 2 + axis)
    }
    return code * features.length + index
  })
  return new Uint32Array(codes.sort().map((code) => code % features.length))
}

/** One for each kind of part that each feature has, in the input's order, which is the order of drawing. */
function groupsOf(placed: Placed, features: Feature[], order: Uint32Array, hasLabels: boolean): Int32Array {
  const { partKinds, partOffsets } = placed
  const keys = new Uint32Array(features.length)
  for (let key = 0; key < order.length; key++) keys[order[key]] = key
  const groups = new IntList(features.length * 4)
  for (const [index, { geometry }] of features.entries()) {
    const { firstPart, endPart } = geometry as NonNullable<Feature['geometry']>
    let kinds = 0
    for (let part = firstPart; part < endPart; part++) {
      if (partOffsets[part + 1] > partOffsets[part]) kinds |= 1 << partKinds[part]
    }
    if (hasLabels && kinds & (1 << POLYGON)) kinds |= 1 << LABEL
    for (const kind of [POLYGON, LINE, POINT, LABEL]) {
      if (kinds & (1 << kind)) for (const value of [keys[index], kind, firstPart, endPart]) groups.push(value)
    }
  }
  return groups.view()
}
