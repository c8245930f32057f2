// Merges neighbours of one style into one filled shape, so that the borders between them are paid for once.
import { discard } from '../buffers.ts'
import { POINT, POLYGON } from '../geometry/model.ts'
import { type Arcs, indexOf, type Ref } from '../kernel/arcs.ts'
import { Paths, ROLE } from './paths.ts'
import type { Sketch } from './sketch.ts'
import { coverWithTrails } from './trails.ts'

/** More polygons than this along one arc are overlapping copies, not neighbours. */
const MAX_UNPAIRED = 8

export interface Merged {
  paths: Paths
  /** For each arc, whether it lies between neighbours that have no stroke, and so is not in the picture at all. */
  isHidden: Uint8Array
}

/** A use is one ring's passage along one arc: an index into `arcs.refs`. */
interface Uses {
  /** Turned so that the polygon is on the left. */
  refs: Int32Array
  next: Int32Array
  parts: Int32Array
  /** The neighbour's use of the same arc, or -1. */
  partners: Int32Array
  isTraced: Uint8Array
}

export function mergeNeighbours(sketch: Sketch, arcs: Arcs, retraceLength: (style: number) => number): Merged {
  const { partKinds, partStyles, paints } = sketch
  const paths = new Paths(arcs)
  const isHidden = new Uint8Array(arcs.count)
  const uses = arcs.refs.length > arcs.count ? pairUses(sketch, arcs) : undefined
  const groups = uses ? groupParts(uses, partKinds.length) : []
  const isGrouped = new Uint8Array(partKinds.length)
  for (const parts of groups) for (const part of parts) isGrouped[part] = 1
  for (let part = 0; part < partKinds.length; part++) {
    if (partKinds[part] !== POINT && !isGrouped[part]) paths.addPart(sketch, part)
  }
  if (!uses) return { paths, isHidden }

  for (const parts of groups) {
    const { outer, borders } = addOutside(sketch, paths, uses, parts)
    const style = partStyles[parts[0]]
    if (paints[style].isStroked) {
      const trails = coverWithTrails(arcs, borders, outer, retraceLength(style))
      for (const trail of trails) paths.add(trail, ROLE.border, parts[0])
    } else {
      for (const ref of borders) isHidden[indexOf(ref)] = 1
    }
  }
  for (const column of Object.values(uses)) discard(column)
  return { paths, isHidden }
}

/** Adds the rings round a group of parts. Gives their arcs, and the arcs between the parts. */
function addOutside(
  { partOffsets }: Sketch,
  paths: Paths,
  uses: Uses,
  parts: number[],
): { outer: Ref[]; borders: Ref[] } {
  const { refOffsets } = paths.arcs
  const [outer, borders]: Ref[][] = [[], []]
  const firstRing = paths.count
  for (const part of parts) {
    for (let use = refOffsets[partOffsets[part]]; use < refOffsets[partOffsets[part + 1]]; use++) {
      if (uses.partners[use] > use) borders.push(uses.refs[use])
      if (uses.partners[use] >= 0) continue
      outer.push(uses.refs[use])
      if (!uses.isTraced[use]) paths.add(trace(uses, use), ROLE.shell, parts[0])
    }
  }
  nestGroup(paths, firstRing)
  return { outer, borders }
}

function pairUses({ partKinds, partOffsets, partStyles }: Sketch, arcs: Arcs): Uses {
  const count = arcs.refs.length
  const [next, parts, partners, earlier] = [0, 1, 2, 3].map(() => new Int32Array(count).fill(-1))
  const refs = arcs.refs.slice()
  const latest = new Int32Array(arcs.count).fill(-1)
  for (let part = 0; part < partKinds.length; part++) {
    for (let ring = partOffsets[part]; partKinds[part] === POLYGON && ring < partOffsets[part + 1]; ring++) {
      const [from, to] = [arcs.refOffsets[ring], arcs.refOffsets[ring + 1]]
      const isReversed =
        arcs.refsOf(ring).reduce((area, ref) => area + arcs.sweep(ref), 0) > 0 !== (ring === partOffsets[part])
      for (let use = from; use < to; use++) {
        if (isReversed) refs[use] = ~refs[use]
        next[use] = from + ((use - from + (isReversed ? to - from - 1 : 1)) % (to - from))
        parts[use] = part
        const arc = indexOf(refs[use])
        for (let other = latest[arc], left = MAX_UNPAIRED; other >= 0 && left > 0; other = earlier[other], left--) {
          if (partners[other] >= 0 || refs[other] !== ~refs[use] || partStyles[parts[other]] !== partStyles[part])
            continue
          partners[other] = use
          partners[use] = other
          break
        }
        earlier[use] = latest[arc]
        latest[arc] = use
      }
    }
  }
  return { refs, next, parts, partners, isTraced: new Uint8Array(count) }
}

/** The sets of parts that are joined by borders, by union-find. */
function groupParts({ parts, partners }: Uses, partCount: number): number[][] {
  const parents = Int32Array.from({ length: partCount }, (_, part) => part)
  const groupOf = (part: number): number => {
    for (; parents[part] !== part; part = parents[part]) parents[part] = parents[parents[part]]
    return part
  }
  for (let use = 0; use < partners.length; use++) {
    if (partners[use] > use) parents[groupOf(parts[partners[use]])] = groupOf(parts[use])
  }
  const groups = new Map<number, number[]>()
  for (let use = 0, latest = -1; use < partners.length; use++) {
    if (partners[use] < 0 || parts[use] === latest) continue
    latest = parts[use]
    if (!groups.get(groupOf(latest))?.push(latest)) groups.set(groupOf(latest), [latest])
  }
  return [...groups.values()]
}

/** Follows a ring, stepping across to the neighbour wherever it meets a border. */
function* trace({ refs, next, partners, isTraced }: Uses, start: number): Generator<Ref> {
  for (let use = start; !isTraced[use]; ) {
    isTraced[use] = 1
    yield refs[use]
    for (use = next[use]; partners[use] >= 0; ) use = next[partners[use]]
  }
}

/** Joined polygons have one outside. Their clockwise rings are holes in it. */
function nestGroup(paths: Paths, firstRing: number): void {
  const { areas } = paths
  let shell = firstRing
  for (let path = firstRing; path < paths.count; path++) if (areas[path] > areas[shell]) shell = path
  for (let path = firstRing; path < paths.count; path++)
    if (areas[path] < 0 && path !== shell) paths.makeHole(path, shell)
}
