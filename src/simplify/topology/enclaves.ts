import Flatbush from 'flatbush'
import { boundsOf } from '../../geometry/planar.ts'
import type { Source } from '../source.ts'
import { type Paths, ROLE } from './paths.ts'

/**
 * The holes that were left out of kept shells, but must stay, as a kept shell may lie in them: an enclave, or an island in
 * a lake. For a file, whose paths are all source rings.
 */
export function inhabitedHoles({ shapes }: Source, paths: Paths, isKept: (path: number) => boolean): number[] {
  const { xy, ringOffsets } = shapes
  const holes: number[] = []
  for (let path = 0; path < paths.count; path++) {
    if (paths.shellOf(path) >= 0 && !isKept(path) && isKept(paths.shellOf(path))) holes.push(path)
  }
  if (holes.length === 0) return holes
  const index = new Flatbush(holes.length)
  for (const hole of holes)
    index.add(...boundsOf(xy, [ringOffsets[paths.ringOf(hole)], ringOffsets[paths.ringOf(hole) + 1]]))
  index.finish()
  const isInhabited = new Uint8Array(holes.length)
  for (let path = 0; path < paths.count; path++) {
    if (paths.roleOf(path) !== ROLE.shell || !isKept(path)) continue
    const [west, south, east, north] = boundsOf(xy, [
      ringOffsets[paths.ringOf(path)],
      ringOffsets[paths.ringOf(path) + 1],
    ])
    const encloses = (_: number, x0: number, y0: number, x1: number, y1: number): boolean =>
      x1 >= east && y1 >= north && x0 <= west && y0 <= south
    for (const at of index.search(west, south, west, south, encloses))
      isInhabited[at] ||= Number(paths.shellOf(holes[at]) !== path)
  }
  return holes.filter((_, at) => isInhabited[at])
}
