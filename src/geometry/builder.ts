import { discard } from '../buffers.ts'
import { ZetlandError } from '../errors.ts'
import { type Scanner, withScanner } from '../kernel/scanner.ts'
import type { Limits } from '../limits.ts'
import { counted } from '../wording.ts'
import { IntList } from './int-list.ts'
import {
  collectionOf,
  type Feature,
  type Geometry,
  type GeometryType,
  LINE,
  type Model,
  type PartKind,
  POINT,
  POLYGON,
  type Properties,
  pointsOf,
  type Span,
  type Warn,
} from './model.ts'
import { PointPool } from './point-pool.ts'
import { ReadingNotes } from './reading-notes.ts'

/** Bad records that all use one long arc must not have it read without end. */
const MAX_REREADS = 4

export interface Dimensions {
  hasZ: boolean
  hasM: boolean
}

/** How much had been added at some moment. */
export interface Mark {
  points: number
  rings: number
  parts: number
  srid?: number
}

/** Assembles a model. Readers put points in the pool, then name spans of it as rings, in any order. */
export class ModelBuilder {
  readonly limits: Limits
  readonly points: PointPool
  readonly warn: Warn
  readonly features: Feature[] = []
  container: Model['container'] = 'geometry'
  srid?: number
  /** A coordinate system that is given by its name or as well-known text. */
  systemDescription?: string
  foreignMembers?: Properties
  decimalMark?: ','
  /** Whether the reader has applied `groupBy` and `orderBy` itself. */
  isArranged = false
  /** Closing a ring is no repair to report where the format never closes them. */
  openRings: 'repair' | 'close' | 'keep' = 'repair'

  /** Only once a ring does not start where the one before it ends. */
  #ringStarts?: IntList
  readonly #ringEnds = new IntList()
  readonly #partEnds = new IntList()
  readonly #partKinds = new IntList()
  readonly #notes: ReadingNotes
  #scanner?: Scanner
  #mixedSystems?: ZetlandError
  #members = 0
  #forgotten = 0
  #latestBox = -1

  constructor(limits: Limits) {
    this.limits = limits
    this.points = new PointPool(limits)
    this.#notes = new ReadingNotes(limits.records)
    this.warn = this.#notes.warn
  }

  get partCount(): number {
    return this.#partEnds.length
  }

  /** 0 is PostGIS's "unknown". */
  setSrid(srid: number): void {
    if (srid <= 0) return
    if (this.srid !== undefined && this.srid !== srid) {
      const advice = 'Bring them into one, for example with ST_Transform.'
      const message = `The input mixes SRID ${this.srid} with SRID ${srid}. ${advice}`
      this.#mixedSystems = new ZetlandError('bad-geometry', message)
      throw this.#mixedSystems
    }
    this.srid = srid
  }

  describeSystem(description: string): void {
    this.systemDescription ??= description
    if (description !== this.systemDescription) this.warn('The input has several coordinate systems; the first counts.')
  }

  /** Lends a scanner that delivers to the pool. */
  scanning(job: (scanner: Scanner) => void): void {
    withScanner(this.points, (scanner) => {
      this.#scanner = scanner
      job(scanner)
      this.#scanner = undefined
    })
  }

  mark(): Mark {
    return { points: this.points.count, rings: this.#ringEnds.length, parts: this.partCount, srid: this.srid }
  }

  /** Forgets the points, rings and parts that were added since the mark. */
  rollBack({ points, rings, parts, srid }: Mark): void {
    this.#scanner?.flush()
    this.#forgotten += this.points.count - points
    this.limits.checkPoints(this.#forgotten / MAX_REREADS)
    this.points.truncate(points)
    if (this.#ringStarts) this.#ringStarts.length = rings
    this.#ringEnds.length = rings
    this.#partEnds.length = parts
    this.#partKinds.length = parts
    this.srid = srid
    if (this.#latestBox >= parts) this.#latestBox = -1
  }

  /** Reads the next feature's geometry. If that is at fault, the feature has none, and a warning says why. */
  recordGeometry(read: () => Geometry | null): Geometry | null {
    const mark = this.mark()
    try {
      return read()
    } catch (error) {
      return this.dropGeometry(error, mark)
    }
  }

  /** As `recordGeometry`, for a reader that is told of a record piece by piece. */
  dropGeometry(error: unknown, mark: Mark): null {
    if (error === this.#mixedSystems) throw error
    this.#notes.addFault(error, `Feature ${this.features.length} has no geometry.`)
    this.rollBack(mark)
    return null
  }

  /** For a bad record that is only a part of a feature, such as "a point" of a track. */
  skip(what: string, error: unknown): void {
    this.#notes.addFault(error, `Skipped ${what}.`)
  }

  addRing(start: number, end = this.points.count): void {
    const count = this.#ringEnds.length
    if (!this.#ringStarts && start !== this.#startOf(count)) {
      const starts = new IntList(count + 1)
      for (let ring = 0; ring < count; ring++) starts.push(this.#startOf(ring))
      this.#ringStarts = starts
    }
    this.#ringStarts?.push(start)
    this.#ringEnds.push(end)
    this.limits.checkPoints(this.#ringEnds.length, 'rings')
  }

  /** Makes a part of the rings added since the last one. */
  endPart(kind: PartKind): void {
    this.#partEnds.push(this.#ringEnds.length)
    this.#partKinds.push(kind)
    this.limits.checkPoints(this.partCount, 'parts')
  }

  /** A point or line made of the pool's points from `start` on, which may be none. */
  addPart(kind: PartKind, start: number, end = this.points.count): void {
    if (end > start) this.addRing(start, end)
    this.endPart(kind)
  }

  /** A part for each of the pool's points from `start` on. */
  addPointParts(start: number, end = this.points.count): void {
    for (let point = start; point < end; point++) this.addPart(POINT, point, point + 1)
  }

  addPolygon(rings: Span[]): void {
    for (const [start, end] of rings) this.addRing(start, end)
    this.endPart(POLYGON)
  }

  /** A polygon that starts at the first corner, and is clockwise if that is the south-west one. */
  addBox(x1: number, y1: number, x2: number, y2: number): void {
    const start = this.points.count
    if (x2 - x1 > 180) this.#latestBox = this.partCount
    this.points.addAll(Float64Array.of(x1, y1, x1, y2, x2, y2, x2, y1, x1, y1))
    this.addPolygon([[start, this.points.count]])
  }

  /** The parts from `firstPart` on. It will also have heights or measures if any of its points turns out to. */
  geometry(type: GeometryType, firstPart: number, dimensions?: Dimensions): Geometry {
    return {
      type,
      firstPart,
      endPart: this.partCount,
      hasZ: dimensions?.hasZ ?? false,
      hasM: dimensions?.hasM ?? false,
      ...(firstPart === this.#latestBox && { isBox: true }),
    }
  }

  collection(geometries: Geometry[], firstPart: number): Geometry {
    return collectionOf(geometries, firstPart, this.partCount)
  }

  /** Call before reading each member of a geometry collection. */
  countMember(): void {
    this.limits.checkFeatures(++this.#members)
  }

  addFeature(feature: Feature): void {
    this.features.push(feature)
    this.limits.checkFeatures(this.features.length)
    if (this.features.length > 1) this.container = 'collection'
  }

  finish(): Model {
    const partOffsets = new Uint32Array(this.partCount + 1)
    partOffsets.set(this.#partEnds.view(), 1)
    const partKinds = new Uint8Array(this.#partKinds.view())
    for (const list of [this.#partEnds, this.#partKinds]) discard(list.values)
    const { ringOffsets, isInPlace } = this.#layOutRings(partOffsets, partKinds)
    const pack = (values: Float64Array, width: number): Float64Array =>
      isInPlace ? values.subarray(0, this.points.count * width) : this.#repack(values, width, ringOffsets)
    const { xy, z, m } = this.points
    const model: Model = {
      xy: pack(xy, 2),
      z: z && pack(z, 1),
      m: m && pack(m, 1),
      ringOffsets,
      partOffsets,
      partKinds,
      features: this.features,
      container: this.container,
      srid: this.srid,
      foreignMembers: this.foreignMembers,
      ...(this.decimalMark && { decimalMark: this.decimalMark }),
      warnings: this.#notes.finish(this.points.count > 0),
    }
    for (const list of [this.#ringStarts, this.#ringEnds]) discard(list?.values)
    if (!isInPlace) for (const values of [xy, z, m]) discard(values)
    if (z || m) for (const { geometry } of this.features) if (geometry) noteDimensions(model, geometry)
    return model
  }

  #startOf(ring: number): number {
    return this.#ringStarts ? this.#ringStarts.values[ring] : ring > 0 ? this.#ringEnds.values[ring - 1] : 0
  }

  /** Decides where each ring goes, with room for a closing point where one is missing. */
  #layOutRings(partOffsets: Uint32Array, partKinds: Uint8Array): { ringOffsets: Uint32Array; isInPlace: boolean } {
    const ends = this.#ringEnds.values
    const ringOffsets = new Uint32Array(this.#ringEnds.length + 1)
    let isInPlace = true
    let open = 0
    let short = 0
    for (let part = 0, ring = 0; part < partKinds.length; part++) {
      const kind = partKinds[part]
      for (; ring < partOffsets[part + 1]; ring++) {
        const start = this.#startOf(ring)
        let length = ends[ring] - start
        if (
          kind === POLYGON &&
          this.openRings !== 'keep' &&
          length > 0 &&
          !this.points.isSamePlace(start, ends[ring] - 1)
        ) {
          open++
          length++
        }
        if (length > 0 && length < (kind === POLYGON ? 4 : kind === LINE ? 2 : 1)) short++
        isInPlace &&= start === ringOffsets[ring]
        ringOffsets[ring + 1] = ringOffsets[ring] + length
      }
    }
    if (open > 0 && this.openRings === 'repair') this.warn(`Closed ${counted(open, 'ring')} that had been left open.`)
    if (short > 0) this.warn(`Kept ${counted(short, 'path')} with too few points for a valid ring or line.`)
    return { ringOffsets, isInPlace: isInPlace && open === 0 && ringOffsets.at(-1) === this.points.count }
  }

  #repack(values: Float64Array, width: number, ringOffsets: Uint32Array): Float64Array {
    const ringCount = ringOffsets.length - 1
    const packed = new Float64Array(ringOffsets[ringCount] * width)
    for (let ring = 0; ring < ringCount; ring++) {
      const from = this.#startOf(ring) * width
      const length = this.#ringEnds.values[ring] * width - from
      const to = ringOffsets[ring] * width
      // Counting round the ring repeats its first point in the room left for it.
      for (let at = 0; to + at < ringOffsets[ring + 1] * width; at++) packed[to + at] = values[from + (at % length)]
    }
    return packed
  }
}

function noteDimensions(model: Model, geometry: Geometry): void {
  for (const member of geometry.geometries ?? []) noteDimensions(model, member)
  const [start, end] = pointsOf(model, geometry.firstPart, geometry.endPart)
  const hasAny = (values?: Float64Array): boolean => !!values?.subarray(start, end).some((v) => !Number.isNaN(v))
  geometry.hasZ ||= hasAny(model.z)
  geometry.hasM ||= !geometry.hasTimes && hasAny(model.m)
}
