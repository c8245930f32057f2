// Merges what is too small to see into what is beside it. The cell is read twice: once to learn what is in each square
// of the grain, and once to draw. Every rule moves things by less than a square, and leaves something where anything was.
import { record } from '../../memory'
import { HOLE, LONE } from '../../simplify/levels/roles'
import { Commands } from '../cut/commands'
import { CellReader } from '../cut/reader'
import { beyond, FINE, isInTile, pixelAt } from '../cut/view'
import { LINE, logarithmOf, POLYGON } from '../grid'
import { Clumps } from './clumps'
import { Lattice } from './lattice'
import { Rounding } from './rounding'
import { IS_INKED, keyOfKind, mixed, NONE, Table } from './table'

/** A tile that needs more could not hold what they stand for. */
const MAX_ENTRIES = 390000
/** Kinds of key, after those of features. */
const EDGE = 4
const OUTLINE = 5

export const NO_RING = 0
export const AS_READ = 1
const AS_ROUNDED = 2

@unmanaged
export class Crowd {
  isLearning: bool
  clumps: Clumps
  /** These three are only there if the detail merges what needs them. */
  grain: Lattice
  table: Table
  rounding: Rounding
  /** Whether the latest shell went into a clump, and its holes with it. */
  isInClump: bool
  /** The markers so far, in this reading. */
  markers: i32
  /** A pixel of this feature that is in a square where no polygon shows, or NONE. */
  bareSpot: i32
  /** A hash of this feature's outline, as coarse as the grain. */
  outline: u64

  static of(reader: CellReader): Crowd {
    const crowd = record<Crowd>()
    const detail = reader.detail
    crowd.isLearning = true
    crowd.clumps = Clumps.over(
      Lattice.over(reader.view, detail.block),
      detail.merges(POLYGON) ? i32.MAX_VALUE : reader.start.scatteredRings,
    )
    if (detail.grain === 0) return crowd
    crowd.grain = Lattice.over(reader.view, detail.grain)
    crowd.table = Table.withRoom(MAX_ENTRIES)
    if (detail.merges(POLYGON)) crowd.rounding = Rounding.of(reader, crowd.grain, crowd.table)
    return crowd
  }

  @inline
  get isFull(): bool {
    return this.clumps.table.isFull || (changetype<usize>(this.table) !== 0 && this.table.isFull)
  }

  startDrawing(): void {
    this.isLearning = false
    this.markers = 0
    this.clumps.sort()
  }

  @inline
  startFeature(): void {
    this.isInClump = false
    this.bareSpot = NONE
    this.outline = 0
  }

  /** Each square keeps its last marker, which is the one that a map would draw on top. */
  keepsMarker(kind: i32, pixel: i32): bool {
    const slot = this.slotAt(kind, pixel)
    if (this.isLearning) this.table.values[slot] = this.markers
    return this.table.values[slot] === this.markers++ && !this.isLearning
  }

  /**
   * The first point of any line in a square stands for all the others there, so lines that met still meet. The way
   * between two squares is drawn once. What stays inside its square is drawn only if nothing else shows there.
   */
  addLine(commands: Commands, from: i32, to: i32): void {
    const values = this.table.values
    const start = this.slotAt(LINE, from)
    const end = this.slotAt(LINE, to)
    if (this.isLearning) {
      const ink = start === end ? 0 : IS_INKED
      values[start] = (values[start] === NONE ? from : values[start]) | ink
      values[end] = (values[end] === NONE ? to : values[end]) | ink
      return
    }
    if (start !== end) {
      if (!this.table.claim(keyOfKind(EDGE, ((<i64>min(start, end)) << 24) | max(start, end)))) return
      from = values[start] & ~IS_INKED
      to = values[end] & ~IS_INKED
    } else if (values[start] & IS_INKED) {
      return
    }
    values[start] |= IS_INKED
    if (commands.pathLength > 0 && commands.path[commands.pathLength - 1] !== from) commands.endPath(LINE)
    if (from === to) {
      commands.endPath(LINE)
      if (isInTile(from, 1)) commands.addSpeck(LINE, from)
      return
    }
    if (commands.pathLength === 0) commands.add(from)
    commands.addIfRoom(to)
  }

  /** What to draw of the latest ring of a polygon. */
  takeRing(reader: CellReader): i32 {
    const merges = reader.detail.merges(POLYGON)
    const isLone = (reader.roles & LONE) !== 0
    const scale = reader.view.scale / FINE
    const box = reader.box
    const width = -i32x4.extract_lane(box, 2) - i32x4.extract_lane(box, 0)
    const length = scale * max(width, -i32x4.extract_lane(box, 3) - i32x4.extract_lane(box, 1))
    if (!(reader.roles & HOLE)) {
      this.isInClump = reader.count === 0 || (merges && isLone && length <= reader.detail.block)
      if (this.isInClump && this.isLearning) this.clumps.add(reader)
    }
    if (this.isInClump) return NO_RING
    // A ring with no neighbour to keep in step with is better left where it is, unless it is a sliver.
    const isLeftAlone = !merges || (isLone && reader.area * scale * scale >= (length * this.grain.side) / 2)
    if (isLeftAlone) return this.isLearning ? NO_RING : AS_READ
    if (this.isLearning) {
      this.rounding.learn(reader)
      return NO_RING
    }
    this.rounding.round(reader, true)
    if (this.rounding.area !== 0) return AS_ROUNDED
    if (!(reader.roles & HOLE)) this.claimBareSpot(reader)
    return NO_RING
  }

  /** Gives a ring that lies wholly in the tile by its box and area, which vary less than its points. */
  signByBox(reader: CellReader): bool {
    const view = reader.view
    const box = reader.box
    const origin = view.originOf(reader.turns)
    const west = view.fine(i32x4.extract_lane(box, 0), origin)
    const north = view.fine(i32x4.extract_lane(box, 1), view.originY)
    const east = view.fine(-i32x4.extract_lane(box, 2), origin)
    const south = view.fine(-i32x4.extract_lane(box, 3), view.originY)
    if (!(reader.roles & LONE) || (beyond(west, north) | beyond(east, south)) !== 0) return false
    this.sign(pixelAt(<i32>west, <i32>north))
    this.sign(pixelAt(<i32>east, <i32>south))
    this.outline = mixed(this.outline, logarithmOf(<f32>reader.area + 1) >> 2)
    return true
  }

  @inline
  sign(pixel: i32): void {
    this.outline = mixed(this.outline, this.grain.squareOf(pixel))
  }

  /** False if a feature that looks the same has been drawn. */
  isNewOutline(passes: i32): bool {
    return this.table.claim(keyOfKind(OUTLINE, <i64>mixed(this.outline, passes)))
  }

  /** For a ring that has shrunk to nothing. */
  private claimBareSpot(reader: CellReader): void {
    const x = reader.view.fine(reader.xs[0], reader.view.originOf(reader.turns))
    const y = reader.view.fine(reader.ys[0], reader.view.originY)
    if (this.bareSpot !== NONE || beyond(x, y) !== 0 || !isInTile(pixelAt(<i32>x, <i32>y), 1)) return
    const slot = this.slotAt(POLYGON, pixelAt(<i32>x, <i32>y))
    if (this.table.values[slot] !== IS_INKED) this.bareSpot = pixelAt(<i32>x, <i32>y)
    this.table.values[slot] = IS_INKED
  }

  @inline
  private slotAt(kind: i32, pixel: i32): i32 {
    return this.table.slotOf(keyOfKind(kind, this.grain.squareOf(pixel)))
  }
}
