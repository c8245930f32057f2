import type { Canvas } from '../kernel/canvas.ts'
import type { Content } from '../kernel/scanlines.ts'
import type { Glyph } from './resources/style-resources.ts'
import type { Room } from './symbols/collision.ts'

/** What is under the geometry, with everything fetched. */
export interface Base {
  content: Content
  /** What its data asks to have written on it. */
  credit?: string
  /** Its own lettering, for scripts that the built-in font lacks. */
  glyphs?(codePoints: Set<number>): Promise<Map<number, Glyph>>
  /** Before anything is drawn. They keep clear of what has its room already. */
  placeLabels?(room: Room): Promise<void>
  /** Under the caller's fills. */
  drawGround?(canvas: Canvas): void
  /** Over those, and under the caller's lines and markers. */
  drawLabels?(canvas: Canvas): void
  /** It shows nothing to judge distances by. */
  isPlain?: boolean
}
