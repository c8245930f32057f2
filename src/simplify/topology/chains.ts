// Joins the arcs of the paths that will be drawn into chains, which end only where a point must stay.
import { discard } from '../../buffers.ts'
import { IntList } from '../../geometry/int-list.ts'
import type { Bounds } from '../../geometry/planar.ts'
import { KernelChains, Vertices } from '../../kernel/chains.ts'
import type { Source } from '../source.ts'
import { type Paths, ROLE } from './paths.ts'

/** Why chains end at a node. */
const JOINT = { none: 0, loopStart: 1, fixed: 2 } as const

/** With fewer, giving memory back takes longer than it is worth. */
const MANY_ARCS = 1000

/** Outlines and underlays are simplified apart, so each has its own. */
interface Layer {
  joints: Uint8Array
  /** For each arc end that a chain is entered at, that chain's end. */
  chainEnds: Int32Array
  /** For each node, one of the chain ends there. */
  nodeEnds: Int32Array
}

export interface Joining {
  /** Every ring still begins at its first point. */
  keepsStarts: boolean
  /** Each path is one chain of its own, even where it touches itself or another. */
  isLoose: boolean
}

/** A chain's ends are referred to as an arc's are. A path is known here by its row: its place in `listed`. */
export class Chains {
  readonly paths: Paths
  readonly listed: ArrayLike<number>
  readonly keepsStarts: boolean
  /** Row r enters the chains at `refs` from `refOffsets[r]`. */
  readonly refs: Int32Array
  readonly refOffsets: Int32Array
  readonly #refs = new IntList()
  readonly #runs = new IntList()
  readonly #runOffsets = new IntList()
  readonly #links = new IntList()
  readonly #isLoop = new IntList()

  constructor(paths: Paths, listed: ArrayLike<number>, { keepsStarts, isLoose }: Joining) {
    this.paths = paths
    this.listed = listed
    this.keepsStarts = keepsStarts
    this.refOffsets = new Int32Array(listed.length + 1)
    this.#runOffsets.push(0)
    const layers: Layer[] = []
    for (let row = 0; row < listed.length; row++) {
      const layer = Number(paths.underlays.has(listed[row]))
      if (!isLoose) layers[layer] ??= this.#findJoints(layer)
      if (isLoose) this.#addLoosely(listed[row])
      else this.#add(listed[row], layers[layer])
      this.refOffsets[row + 1] = this.#refs.length
    }
    this.refs = this.#refs.view()
    if (paths.arcs.count < MANY_ARCS) return
    for (const layer of layers) for (const column of Object.values(layer ?? {})) discard(column)
  }

  get count(): number {
    return this.#isLoop.length
  }

  /** Whether a row is one chain, whose ends meet no other's. */
  isAlone(row: number): boolean {
    const end = this.refs[this.refOffsets[row]]
    const meetsOnlyItself = (each: number): boolean => this.#links.values[each] >> 1 === end >> 1
    return this.refOffsets[row + 1] - this.refOffsets[row] === 1 && meetsOnlyItself(end) && meetsOnlyItself(end ^ 1)
  }

  /** Only once. */
  load(source: Source): KernelChains {
    const { paths, listed, refs, refOffsets } = this
    const [minSegments, layers] = [0, 1].map(() => new Uint8Array(this.count))
    for (let row = 0; row < listed.length; row++) {
      const role = paths.roleOf(listed[row])
      const least =
        role >= ROLE.shell ? Math.max(1, 4 - (refOffsets[row + 1] - refOffsets[row])) : Number(role === ROLE.trail)
      for (let at = refOffsets[row]; at < refOffsets[row + 1]; at++) {
        const chain = refs[at] >> 1
        minSegments[chain] = Math.max(minSegments[chain], least)
        layers[chain] = Number(paths.underlays.has(listed[row]))
      }
    }
    const [offsets, runs, links] = [this.#runOffsets, this.#runs, this.#links].map((list) => list.view())
    const loaded = new KernelChains(source, {
      offsets,
      runs,
      minSegments,
      isLoop: new Uint8Array(this.#isLoop.view()),
      layers,
      links,
    })
    if (this.count >= MANY_ARCS) for (const list of [this.#runOffsets, this.#runs, this.#isLoop]) discard(list.values)
    return loaded
  }

  /** For the chains of some of the rows. */
  verticesOf(loaded: KernelChains, rows: Iterable<number>, area?: Bounds): Vertices {
    const { refs, refOffsets } = this
    const isDrawn = new Uint8Array(this.count)
    const [ringOffsets, ringRefs] = [new IntList(), new IntList()]
    ringOffsets.push(0)
    for (const row of rows) {
      const isRing = this.paths.isRing(this.listed[row])
      for (let at = refOffsets[row]; at < refOffsets[row + 1]; at++) {
        isDrawn[refs[at] >> 1] = 1
        if (isRing) ringRefs.push(refs[at])
      }
      if (isRing) ringOffsets.push(ringRefs.length)
    }
    const vertices = new Vertices(loaded, isDrawn, ringOffsets.view(), ringRefs.view(), area)
    if (this.count >= MANY_ARCS) for (const column of [isDrawn, ringOffsets.values, ringRefs.values]) discard(column)
    return vertices
  }

  #addArc(ref: number): void {
    this.#runs.push(this.paths.arcs.points[ref])
    this.#runs.push(this.paths.arcs.points[ref ^ 1])
  }

  /** Makes a chain of the arcs added since the last. Gives its first end. Neither end is linked to another yet. */
  #endChain(isLoop: boolean): number {
    const end = this.count * 2
    this.#runOffsets.push(this.#runs.length / 2)
    this.#isLoop.push(Number(isLoop))
    this.#links.push(end)
    this.#links.push(end + 1)
    return end
  }

  #link(end: number, other: number): void {
    const links = this.#links.values
    links[end] = links[other]
    links[other] = end
  }

  #addLoosely(path: number): void {
    for (const ref of this.paths.refsOf(path)) this.#addArc(ref)
    const end = this.#endChain(this.paths.isRing(path) && !this.keepsStarts)
    if (this.paths.isRing(path)) this.#link(end + 1, end)
    this.#refs.push(end)
  }

  #add(path: number, { joints, chainEnds, nodeEnds }: Layer): void {
    const { nodes } = this.paths.arcs
    const refs = this.paths.refsOf(path)
    const count = refs.length
    let first = 0
    while (first < count && joints[nodes[refs[first]]] === JOINT.none) first++
    joints[nodes[refs[first % count]]] ||= JOINT.loopStart
    for (let from = first, to = from + 1; from < first + count; from = to++) {
      while (to < first + count && joints[nodes[refs[to % count]]] === JOINT.none) to++
      const entry = refs[from % count]
      if (chainEnds[entry] < 0) {
        for (let at = from; at < to; at++) this.#addArc(refs[at % count])
        const start = this.#endChain(joints[nodes[entry]] === JOINT.loopStart)
        for (let end = start; end <= start + 1; end++) {
          const arcEnd = end === start ? entry : refs[(to - 1) % count] ^ 1
          chainEnds[arcEnd] = end
          if (nodeEnds[nodes[arcEnd]] < 0) nodeEnds[nodes[arcEnd]] = end
          else this.#link(end, nodeEnds[nodes[arcEnd]])
        }
      }
      this.#refs.push(chainEnds[entry])
    }
  }

  #findJoints(layer: number): Layer {
    const { paths, listed } = this
    const { nodes, count } = paths.arcs
    const [joints, degrees, isCounted] = [count * 2, count * 2, count].map((size) => new Uint8Array(size))
    for (let row = 0; row < listed.length; row++) {
      if (Number(paths.underlays.has(listed[row])) !== layer) continue
      const refs = paths.refsOf(listed[row])
      if (this.keepsStarts || !paths.isRing(listed[row])) {
        joints[nodes[refs[0]]] = JOINT.fixed
        joints[nodes[refs[refs.length - 1] ^ 1]] = JOINT.fixed
      }
      for (let at = 0; at < refs.length; at++) {
        const ref = refs[at]
        if (refs[(at + 1) % refs.length] === (ref ^ 1)) joints[nodes[ref ^ 1]] = JOINT.fixed
        for (let end = 0; end < 2 && !isCounted[ref >> 1]; end++) {
          if (degrees[nodes[ref ^ end]] === 2) joints[nodes[ref ^ end]] = JOINT.fixed
          else degrees[nodes[ref ^ end]]++
        }
        isCounted[ref >> 1] = 1
      }
    }
    const [chainEnds, nodeEnds] = [0, 1].map(() => new Int32Array(count * 2).fill(-1))
    return { joints, chainEnds, nodeEnds }
  }
}
