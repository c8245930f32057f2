// Simplifies for every zoom at once: Douglas and Peucker's method, a level at a time, along each border only once.
import { arenaTop, filledSlice, release, Slice, setResult, slice } from '../../memory'
import { rankNodes } from './nodes'
import { NEVER, Ranking } from './ranking'
import { Shortcuts, shortcutsBetweenNodes } from './shortcuts'
import { Sides } from './sides'

/** Once no more than this share of the points is left, the rest may as well be drawn. */
const NEARLY_NONE: f64 = 0.1

/**
 * Gives each point's level. Result 0 is the level at which all are drawn, from `earliest` to `finest`.
 * Neighbours are kept apart from level `checked` on. `rankNodes` explains `period`.
 */
export function rankPoints(ranking: Ranking, period: i32, checked: i32, earliest: i32, finest: i32): Slice<u8> {
  const source = ranking.source
  const levels = filledSlice<u8>(source.count, NEVER)
  const mark = arenaTop()
  ranking.firsts = slice<i32>(source.count)
  ranking.levels = levels
  rankNodes(ranking, period, finest)

  const shortcuts = shortcutsBetweenNodes(ranking)
  const sides = Sides.of(shortcuts)
  let level = 0
  for (; level < finest && (level < earliest || shortcuts.leftOut > <i32>(NEARLY_NONE * source.count)); level++) {
    meetTolerance(shortcuts, level)
    if (sides && level >= checked) sides.keep(level)
  }
  for (let point = 0; point < source.count; point++) levels[point] = <u8>min(level, ranking.levelOf(point))
  setResult(0, level)
  release(mark)
  return levels
}

function meetTolerance(shortcuts: Shortcuts, level: i32): void {
  const tolerance = shortcuts.ranking.toleranceAt(level)
  let kept = 0
  for (let at = 0; at < shortcuts.count; at++) {
    const shortcut = shortcuts.all[at]
    while (!shortcut.isDone && shortcuts.isTooCoarse(shortcut, tolerance) && shortcuts.isDrawnAt(shortcut, level)) {
      shortcuts.split(shortcut, level)
    }
    if (!shortcut.isDone) shortcuts.all[kept++].copy(shortcut)
  }
  shortcuts.count = kept
}
