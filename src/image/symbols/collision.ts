// The room that symbols have taken, in a grid. Lengths are in the style's pixels.
import type { Box } from '../../kernel/layers.ts'
import type { Overlap } from '../style/values.ts'

/** Symbols this far outside the image still push others aside. */
export const MARGIN = 100
const CELL = 32

/** A box, or the circle that just fits in it. */
export interface Area {
  box: Box
  isRound?: boolean
}

/** What is `reserved` is kept clear even of symbols that may overlap. */
type Claim = Overlap | 'reserved'

export class Room {
  readonly width: number
  readonly height: number
  readonly #columns: number
  readonly #rows: number
  readonly #cells: (Area & { claim: Claim })[][] = []
  #hasReserved = false

  constructor(width: number, height: number) {
    this.width = width
    this.height = height
    this.#columns = Math.ceil((width + 2 * MARGIN) / CELL)
    this.#rows = Math.ceil((height + 2 * MARGIN) / CELL)
  }

  copy(): Room {
    const room = new Room(this.width, this.height)
    this.#cells.forEach((taken, cell) => {
      room.#cells[cell] = [...taken]
    })
    room.#hasReserved = this.#hasReserved
    return room
  }

  isNear([left, top, right, bottom]: Box): boolean {
    return right >= -MARGIN && left < this.width + MARGIN && bottom >= -MARGIN && top < this.height + MARGIN
  }

  isFree(area: Area, overlap: Overlap): boolean {
    if (overlap === 'always' && !this.#hasReserved) return true
    const [left, top, right, bottom] = this.#cellsOf(area.box)
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const taken = this.#cells[row * this.#columns + column]
        if (taken) for (const other of taken) if (forbids(other.claim, overlap) && touch(area, other)) return false
      }
    }
    return true
  }

  take({ box, isRound = false }: Area, claim: Claim): void {
    this.#hasReserved ||= claim === 'reserved'
    const taken = { box, isRound, claim }
    const [left, top, right, bottom] = this.#cellsOf(box)
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const cell = row * this.#columns + column
        this.#cells[cell] ??= []
        this.#cells[cell].push(taken)
      }
    }
  }

  #cellsOf(box: Box): Box {
    return [
      cellAt(box[0], this.#columns),
      cellAt(box[1], this.#rows),
      cellAt(box[2], this.#columns),
      cellAt(box[3], this.#rows),
    ]
  }
}

function cellAt(position: number, count: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor((position + MARGIN) / CELL)))
}

function forbids(claim: Claim, overlap: Overlap): boolean {
  return claim === 'reserved' || overlap === 'never' || (overlap === 'cooperative' && claim === 'never')
}

function touch(a: Area, b: Area): boolean {
  // Each is a core with a radius round it: a box with none, or a point.
  const radii = (a.isRound ? (a.box[2] - a.box[0]) / 2 : 0) + (b.isRound ? (b.box[2] - b.box[0]) / 2 : 0)
  const across = Math.max(a.box[0] - b.box[2], b.box[0] - a.box[2])
  const down = Math.max(a.box[1] - b.box[3], b.box[1] - a.box[3])
  if (across > 0 || down > 0) return false
  return Math.max(0, across + radii) ** 2 + Math.max(0, down + radii) ** 2 <= radii ** 2
}
