// The lines that labels follow: joined where they meet, cut to a tile, and measured.
import type { Box } from '../../kernel/layers.ts'
import type { FlatPath } from '../../kernel/tile-geometry.ts'

/** A sharper corner would throw a parallel line far from its path. */
const LONGEST_MITRE = 2

export interface NamedLine {
  name?: string
  paths: FlatPath[]
}

/** A run of paths, each starting where the one before ends. */
interface Chain<Line> {
  line: Line
  first: Link
  last: Link
}

interface Link {
  path: FlatPath
  next?: Link
}

/**
 * Joins each path to one of the same name that ends where it starts, or starts where it ends. Nothing is reversed.
 * Each line that it gives has one path.
 */
export function joinLines<Line extends NamedLine>(lines: Line[]): Line[] {
  const chains = new Set<Chain<Line>>()
  const ends = new Map<string, Record<'byStart' | 'byEnd', Map<number, Chain<Line>>>>()
  for (const line of lines) {
    const { name = '' } = line
    const { byStart, byEnd } = (name && ends.get(name)) || { byStart: new Map(), byEnd: new Map() }
    ends.set(name, { byStart, byEnd })
    for (const path of line.paths) {
      const link: Link = { path }
      const [start, end] = [keyOf(path, 0), keyOf(path, path.length - 2)]
      const [before, following] = name ? [byEnd.get(start), byStart.get(end)] : []
      const after = following === before ? undefined : following
      const chain: Chain<Line> = before ?? after ?? { line, first: link, last: link }
      link.next = after?.first
      if (before) before.last.next = link
      else chain.first = link
      chain.last = after?.last ?? link
      if (before) byEnd.delete(start)
      else byStart.set(start, chain)
      if (after) byStart.delete(end)
      if (before && after) chains.delete(after)
      byEnd.set(keyOf(chain.last.path, chain.last.path.length - 2), chain)
      chains.add(chain)
    }
  }
  return Array.from(chains, ({ line, first }) => {
    const path = first.next ? [...first.path] : first.path
    for (let link = first.next; link; link = link.next)
      for (let at = 2; at < link.path.length; at++) path.push(link.path[at])
    return { ...line, paths: [path] }
  })
}

/** Points are whole units, and within 2^26 of each other. */
function keyOf(path: FlatPath, at: number): number {
  return path[at] * 2 ** 26 + path[at + 1]
}

/** The stretches of a path that are in a box. */
export function piecesWithin(path: FlatPath, [left, top, right, bottom]: Box): FlatPath[] {
  const pieces: FlatPath[] = []
  let piece: FlatPath | undefined
  for (let at = 2; at < path.length; at += 2) {
    const x = path[at - 2]
    const y = path[at - 1]
    const dx = path[at] - x
    const dy = path[at + 1] - y
    const isBeside = (dx === 0 && (x < left || x >= right)) || (dy === 0 && (y < top || y >= bottom))
    const enter = Math.max(0, dx && ((dx > 0 ? left : right) - x) / dx, dy && ((dy > 0 ? top : bottom) - y) / dy)
    const leave = Math.min(1, dx ? ((dx > 0 ? right : left) - x) / dx : 1, dy ? ((dy > 0 ? bottom : top) - y) / dy : 1)
    if (isBeside || enter >= leave) {
      piece = undefined
      continue
    }
    if (!piece || enter > 0) {
      piece = [Math.round(x + dx * enter), Math.round(y + dy * enter)]
      pieces.push(piece)
    }
    piece.push(Math.round(x + dx * leave), Math.round(y + dy * leave))
    if (leave < 1) piece = undefined
  }
  return pieces
}

export interface Station {
  x: number
  y: number
  /** The way that the line goes there, in radians clockwise from the right. */
  angle: number
}

export class MeasuredLine {
  readonly length: number
  readonly #xy: FlatPath = []
  /** From the start to each point. */
  readonly #distances: number[] = []

  constructor(path: FlatPath) {
    let length = 0
    for (let at = 0; at < path.length; at += 2) {
      const step = at && Math.sqrt((path[at] - path[at - 2]) ** 2 + (path[at + 1] - path[at - 1]) ** 2)
      if (at && !step) continue
      length += step
      this.#xy.push(path[at], path[at + 1])
      this.#distances.push(length)
    }
    this.length = length
  }

  /** Nothing if that is past either end. */
  at(distance: number): Station | undefined {
    if (!(distance >= 0 && distance <= this.length && this.length > 0)) return undefined
    const segment = this.#segmentAt(distance)
    const xy = this.#xy
    const share = (distance - this.#distances[segment]) / (this.#distances[segment + 1] - this.#distances[segment])
    const [dx, dy] = [xy[segment * 2 + 2] - xy[segment * 2], xy[segment * 2 + 3] - xy[segment * 2 + 1]]
    return { x: xy[segment * 2] + dx * share, y: xy[segment * 2 + 1] + dy * share, angle: Math.atan2(dy, dx) }
  }

  /** Whether, from one distance to another, it turns by at most `maxAngle` in every stretch as long as `window`. */
  isSmooth(from: number, to: number, window: number, maxAngle: number): boolean {
    const distances = this.#distances
    let turned = 0
    for (
      let corner = this.#segmentAt(from) + 1, oldest = corner;
      corner < distances.length - 1 && distances[corner] < to;
      corner++
    ) {
      turned += this.#turnAt(corner)
      for (; distances[corner] - distances[oldest] > window; oldest++) turned -= this.#turnAt(oldest)
      if (turned > maxAngle) return false
    }
    return true
  }

  /** The line that runs `offset` to the right of this one, and the distance along it that is beside `distance`. */
  beside(offset: number, distance: number): [line: MeasuredLine, distance: number] {
    const last = this.#distances.length - 1
    const path = this.#distances.flatMap((_, point) => {
      const [before, after] = [this.#headingOf(Math.max(0, point - 1)), this.#headingOf(Math.min(last - 1, point))]
      const half = wrapped(after - before) / 2
      const reach = offset * Math.min(LONGEST_MITRE, 1 / Math.cos(half))
      return [
        this.#xy[point * 2] - Math.sin(before + half) * reach,
        this.#xy[point * 2 + 1] + Math.cos(before + half) * reach,
      ]
    })
    const line = new MeasuredLine(path)
    const { x, y, angle } = this.at(distance) as Station
    const segment = this.#segmentAt(distance)
    const along = (x - path[segment * 2]) * Math.cos(angle) + (y - path[segment * 2 + 1]) * Math.sin(angle)
    return [line, line.#distances[segment] + along]
  }

  #segmentAt(distance: number): number {
    let [low, high] = [0, this.#distances.length - 2]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.#distances[middle] <= distance) low = middle
      else high = middle - 1
    }
    return low
  }

  #headingOf(segment: number): number {
    const xy = this.#xy
    return Math.atan2(xy[segment * 2 + 3] - xy[segment * 2 + 1], xy[segment * 2 + 2] - xy[segment * 2])
  }

  #turnAt(corner: number): number {
    return Math.abs(wrapped(this.#headingOf(corner) - this.#headingOf(corner - 1)))
  }
}

/** To within half a turn either way. */
function wrapped(angle: number): number {
  return angle - Math.round(angle / (2 * Math.PI)) * 2 * Math.PI
}
