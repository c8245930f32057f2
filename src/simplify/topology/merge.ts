// Turns a source's rings into paths. On a map, neighbours of one style merge into one filled shape, so that the borders
// between them are paid for once.
import { discard } from '../../buffers.ts'
import { POINT, POLYGON, type Shapes } from '../../geometry/model.ts'
import type { Arcs } from '../../kernel/source.ts'
import { type Budget, type Goal, typicalCost } from '../goal.ts'
import type { Source } from '../source.ts'
import { Paths, ROLE } from './paths.ts'
import { coverWithTrails } from './trails.ts'

/** More polygons than this along one arc are overlapping copies, not neighbours. */
const MAX_UNPAIRED = 8
/** Room for trails and underlays. */
const SPARE_PATHS = 8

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

export function findPaths({ shapes, arcs }: Source, goal: Goal): Paths {
  const { partKinds } = shapes
  const overlays = 'room' in goal ? goal.overlays : undefined
  const paths = new Paths(arcs, Math.min(shapes.ringOffsets.length, arcs.refs.length) + SPARE_PATHS)
  const uses = overlays && arcs.refs.length > arcs.count ? pairUses(shapes, arcs, overlays.partStyles) : undefined
  const groups = uses ? groupParts(uses, partKinds.length) : []
  const isGrouped = new Uint8Array(partKinds.length)
  for (const parts of groups) for (const part of parts) isGrouped[part] = 1
  for (let part = 0; part < partKinds.length; part++) {
    const first = paths.count
    if (partKinds[part] !== POINT && !isGrouped[part]) paths.addPart(shapes, part, !!overlays)
    if (overlays?.paints[overlays.partStyles[part]].isUnderlay)
      for (let path = first; path < paths.count; path++) paths.underlays.add(path)
  }
  if (!uses || !overlays) return paths

  const { room, pointCost, pathCost } = goal as Budget
  const slots = Math.min(overlays.maxPaths, overlays.maxOverlays)
  const totalLength = arcs.lengths.reduce((sum, length) => sum + length, 0)
  for (const parts of groups) {
    const { outer, borders } = addOutside(shapes, paths, uses, parts)
    const style = overlays.partStyles[parts[0]]
    const { isStroked, isOpaque } = overlays.paints[style]
    if (isStroked) {
      const cover = (share: number): number[][] =>
        coverWithTrails(arcs, borders, outer, isOpaque ? totalLength * share : 0)
      // An arc is gone over again if that costs less than another path would: in characters or, if they run out, in slots.
      const share = (pathCost(style, true, false) + typicalCost(pointCost)) / Math.max(1, room)
      let trails = cover(share)
      if (trails.length > slots / 2 && share < 1 / slots) trails = cover(1 / slots)
      for (const trail of trails) paths.add(trail, ROLE.trail, parts[0])
    } else {
      for (const ref of borders) paths.isHidden[ref >> 1] = 1
    }
  }
  for (const column of Object.values(uses)) discard(column)
  return paths
}

/** Adds the rings round a group of parts. Gives their arcs, and the arcs between the parts. */
function addOutside(
  { partOffsets }: Shapes,
  paths: Paths,
  uses: Uses,
  parts: number[],
): { outer: number[]; borders: number[] } {
  const { refOffsets } = paths.arcs
  const [outer, borders]: number[][] = [[], []]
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

function pairUses({ partKinds, partOffsets }: Shapes, arcs: Arcs, partStyles: Uint32Array): Uses {
  const count = arcs.refs.length
  const [next, parts, partners, earlier] = [0, 1, 2, 3].map(() => new Int32Array(count).fill(-1))
  const refs = arcs.refs.slice()
  const latest = new Int32Array(arcs.count).fill(-1)
  for (let part = 0; part < partKinds.length; part++) {
    for (let ring = partOffsets[part]; partKinds[part] === POLYGON && ring < partOffsets[part + 1]; ring++) {
      const [from, to] = [arcs.refOffsets[ring], arcs.refOffsets[ring + 1]]
      let area = 0
      for (let use = from; use < to; use++) area += arcs.sweeps[refs[use] >> 1] * (refs[use] & 1 ? -1 : 1)
      const isReversed = area > 0 !== (ring === partOffsets[part])
      for (let use = from; use < to; use++) {
        if (isReversed) refs[use] ^= 1
        next[use] = from + ((use - from + (isReversed ? to - from - 1 : 1)) % (to - from))
        parts[use] = part
        const arc = refs[use] >> 1
        for (let other = latest[arc], left = MAX_UNPAIRED; other >= 0 && left > 0; other = earlier[other], left--) {
          if (partners[other] >= 0 || refs[other] !== (refs[use] ^ 1) || partStyles[parts[other]] !== partStyles[part])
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
function trace({ refs, next, partners, isTraced }: Uses, start: number): number[] {
  const ring: number[] = []
  for (let use = start; !isTraced[use]; ) {
    isTraced[use] = 1
    ring.push(refs[use])
    for (use = next[use]; partners[use] >= 0; ) use = next[partners[use]]
  }
  return ring
}

/** Joined polygons have one outside. Their clockwise rings are holes in it. */
function nestGroup(paths: Paths, firstRing: number): void {
  const { areas } = paths
  let shell = firstRing
  for (let path = firstRing; path < paths.count; path++) if (areas[path] > areas[shell]) shell = path
  for (let path = firstRing; path < paths.count; path++)
    if (areas[path] < 0 && path !== shell) paths.makeHole(path, shell)
}
