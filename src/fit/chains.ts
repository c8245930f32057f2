// Joins the arcs of the paths that will be drawn into chains, which end only where a point must stay.
import { IntList } from '../geometry/int-list.ts'
import { reversePoints } from '../geometry/winding.ts'
import { indexOf, type Ref } from '../kernel/arcs.ts'
import { CHAIN_FLAG, type ChainTable } from '../kernel/chain-table.ts'
import type { Simplified } from '../kernel/simplifier.ts'
import { type Paths, ROLE } from './paths.ts'

/** An underlay's edge hides beneath the outline, so its error matters much less. */
const UNDERLAY_WEIGHT = 0.04
const SMALL_RING_WEIGHT = 2
const SMALL_RING_LENGTH = 80
const JOINT = { none: 0, loopStart: 1, fixed: 2 } as const

/** A path's index, or its complement (`~index`) for the path's underlay: a coarser copy that only paints. */
export type Piece = number

export class Chains {
  readonly table: ChainTable
  /** How many times each chain is written out. */
  readonly copies: Int32Array
  readonly #refs = new IntList()
  readonly #endRefs = new IntList()
  readonly #flags = new IntList()
  readonly #pieceChains = new IntList()
  readonly #pieceOffsets: Int32Array

  /**
   * With `keepsStarts`, every ring still begins at its first point.
   * With `isLoose`, each piece is one chain of its own, even where it touches itself or another.
   */
  constructor(paths: Paths, pieces: Piece[], keepsStarts: boolean, isLoose = false) {
    this.#pieceOffsets = new Int32Array(pieces.length + 1)
    const layers = [false, true].map((isUnderlay) =>
      !isLoose && pieces.some((piece) => piece < 0 === isUnderlay)
        ? findJoints(paths, pieces, isUnderlay, keepsStarts)
        : undefined,
    )
    for (const [index, piece] of pieces.entries()) {
      const layer = layers[Number(piece < 0)]
      if (layer) this.#addPiece(paths, piece, layer)
      else this.#addLoosePiece(paths, piece, keepsStarts)
      this.#pieceOffsets[index + 1] = this.#pieceChains.length
    }

    const count = this.#endRefs.length
    const flags = this.#flags.view()
    const weights = new Float32Array(count)
    const [copies, minSegments, ringTags] = [0, 1, 0].map((value) => new Int32Array(count).fill(value))
    for (const [index, piece] of pieces.entries()) {
      const chains = this.chainsOf(index)
      for (const chain of chains.map(indexOf)) {
        copies[chain]++
        weights[chain] = Math.max(weights[chain], weightOf(paths, piece))
        if (!paths.isRing(indexOf(piece))) continue
        ringTags[chain] ^= Math.imul(index + 1, 0x9e3779b1) ^ (Math.imul(index + 1, 0x85ebca6b) >>> 13)
        minSegments[chain] = Math.max(minSegments[chain], 4 - chains.length)
      }
    }
    for (let chain = 0; chain < count; chain++) if (flags[chain] & CHAIN_FLAG.alone) minSegments[chain] = 3
    const weight = Float32Array.from(copies, (times, chain) => weights[chain] / times)
    this.copies = copies
    this.table = { refs: this.#refs.view(), endRef: this.#endRefs.view(), flags, minSegments, ringTags, weight }
  }

  /** By the piece's place in the list. A complement runs backwards, as with arcs. */
  chainsOf(index: number): Int32Array {
    return this.#pieceChains.values.subarray(this.#pieceOffsets[index], this.#pieceOffsets[index + 1])
  }

  pointsOf(index: number, { xy, offsets }: Simplified): Float64Array {
    const runs = Array.from(this.chainsOf(index), (chain) => {
      const run = xy.subarray(offsets[indexOf(chain)] * 2, offsets[indexOf(chain) + 1] * 2)
      return chain < 0 ? reversePoints(run.slice()) : run
    })
    if (runs.length === 1) return runs[0]
    const joined = new Float64Array(runs.reduce((length, run) => length + run.length - 2, 2))
    let at = 0
    for (const run of runs) {
      joined.set(run, at)
      at += run.length - 2
    }
    return joined
  }

  #endChain(paths: Paths, piece: Piece, isAlone: boolean, isLoop: boolean): void {
    const isLine = paths.roleOf(indexOf(piece)) === ROLE.line
    const { alone, loop, open, underlay } = CHAIN_FLAG
    this.#endRefs.push(this.#refs.length)
    this.#flags.push((isAlone ? alone : 0) | (isLoop ? loop : 0) | (isLine ? open : 0) | (piece < 0 ? underlay : 0))
  }

  #addLoosePiece(paths: Paths, piece: Piece, keepsStart: boolean): void {
    const isRing = paths.isRing(indexOf(piece))
    for (const ref of paths.refsOf(indexOf(piece))) this.#refs.push(ref)
    this.#pieceChains.push(this.#endRefs.length)
    this.#endChain(paths, piece, isRing, isRing && !keepsStart)
  }

  #addPiece(paths: Paths, piece: Piece, { joints, degrees, chainOfArc }: Layer): void {
    const { arcs } = paths
    const refs = paths.refsOf(indexOf(piece))
    const first = Math.max(
      0,
      refs.findIndex((ref) => joints[arcs.startNode(ref)] !== JOINT.none),
    )
    joints[arcs.startNode(refs[first])] ||= JOINT.loopStart
    const refAt = (step: number): Ref => refs[(first + step) % refs.length]
    for (let from = 0, to = 1; from < refs.length; from = to++) {
      while (to < refs.length && joints[arcs.startNode(refAt(to))] === JOINT.none) to++
      const lead = refAt(from)
      if (chainOfArc[indexOf(lead)] === UNKNOWN) {
        for (let step = from; step < to; step++) {
          const ref = refAt(step)
          this.#refs.push(ref)
          chainOfArc[indexOf(ref)] = ref < 0 ? ~this.#endRefs.length : this.#endRefs.length
        }
        const node = arcs.startNode(lead)
        const isAlone = node === arcs.endNode(refAt(to - 1)) && degrees[node] === 2
        this.#endChain(paths, piece, isAlone, joints[node] === JOINT.loopStart)
      }
      const forwards = chainOfArc[indexOf(lead)]
      this.#pieceChains.push(lead < 0 ? ~forwards : forwards)
    }
  }
}

/** The eye judges a small island by its shape, which the same error in pixels spoils sooner than a large one's. */
function weightOf(paths: Paths, piece: Piece): number {
  if (piece < 0) return UNDERLAY_WEIGHT
  return paths.isRing(piece) ? 1 + SMALL_RING_WEIGHT / (1 + (paths.lengths[piece] / SMALL_RING_LENGTH) ** 2) : 1
}

const UNKNOWN = 2 ** 31 - 1

/** Outlines and underlays are simplified apart, so each has its own. */
interface Layer {
  joints: Uint8Array
  degrees: Uint8Array
  /** The chain that runs forwards along each arc. */
  chainOfArc: Int32Array
}

function findJoints(paths: Paths, pieces: Piece[], isUnderlay: boolean, keepsStarts: boolean): Layer {
  const { arcs } = paths
  const joints = new Uint8Array(arcs.nodeCount)
  const degrees = new Uint8Array(arcs.nodeCount)
  const isCounted = new Uint8Array(arcs.count)
  for (const piece of pieces) {
    if (piece < 0 !== isUnderlay) continue
    const refs = paths.refsOf(indexOf(piece))
    if (keepsStarts || !paths.isRing(indexOf(piece))) {
      joints[arcs.startNode(refs[0])] = JOINT.fixed
      joints[arcs.endNode(refs[refs.length - 1])] = JOINT.fixed
    }
    for (let at = 0; at < refs.length; at++) {
      const ref = refs[at]
      if (refs[(at + 1) % refs.length] === ~ref) joints[arcs.endNode(ref)] = JOINT.fixed
      if (isCounted[indexOf(ref)]) continue
      isCounted[indexOf(ref)] = 1
      for (const node of [arcs.startNode(ref), arcs.endNode(ref)]) {
        if (degrees[node] === 2) joints[node] = JOINT.fixed
        degrees[node] = Math.min(3, degrees[node] + 1)
      }
    }
  }
  return { joints, degrees, chainOfArc: new Int32Array(arcs.count).fill(UNKNOWN) }
}
