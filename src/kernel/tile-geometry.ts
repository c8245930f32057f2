// A vector tile's geometry as plain points, for laying out labels.
import { ZetlandError } from '../errors.ts'
import { withImageJob } from './image-job.ts'

export interface TileGeometry {
  /** For messages. */
  name: string
  /** Bytes that hold features' commands, in the spelling of Mapbox Vector Tiles. */
  commands: Uint8Array
}

/** x and y in turn. */
export type FlatPath = number[]

export function damagedGeometry({ name }: TileGeometry): ZetlandError {
  return new ZetlandError('bad-basemap', `${name} is damaged: a feature's geometry cannot be read.`)
}

/**
 * Calls `visit` with each feature's paths, in which a point has become `point * scale + x, y`.
 * `ranges` has the start and end of each feature's commands, and its type.
 */
export function decodeFeatures(
  tile: TileGeometry,
  ranges: Int32Array,
  { scale, x, y }: { scale: number; x: number; y: number },
  visit: (paths: FlatPath[], index: number) => void,
): void {
  withImageJob(Infinity, tile.commands.length, ({ exports, instance }) => {
    let longest = 0
    for (let at = 0; at < ranges.length; at += 3) longest = Math.max(longest, ranges[at + 1] - ranges[at])
    const commands = instance.put(tile.commands)
    const geometry = exports.createGeometry(longest)
    const [xy, starts] = [instance.result(0) / 8, instance.result(1) / 4]
    for (let at = 0; at < ranges.length; at += 3) {
      const count = exports.decodeGeometry(geometry, commands + ranges[at], commands + ranges[at + 1], scale, x, y)
      if (count < 0) throw damagedGeometry(tile)
      const { ints, floats } = instance
      const paths: FlatPath[] = []
      for (let index = starts; index < starts + count; index++) {
        const path: FlatPath = []
        for (let from = xy + ints[index] * 2, end = xy + ints[index + 1] * 2; from < end; from++)
          path.push(floats[from])
        paths.push(path)
      }
      visit(paths, at / 3)
    }
  })
}
