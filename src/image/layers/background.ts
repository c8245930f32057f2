import type { BackgroundValues } from '../style/values.ts'
import { paintOf, type Surface } from './surface.ts'

export function paintBackground(surface: Surface, values: BackgroundValues): void {
  const paint = paintOf(surface, values['background-color'], values['background-pattern'], values['background-opacity'])
  if (paint) for (const box of surface.boxes) surface.painter.cover(box, paint)
}
