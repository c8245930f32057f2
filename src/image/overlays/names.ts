// Labels too long for a pin, written beside it where they cover no other.
import { mercatorY } from '../../geometry/mercator.ts'
import { POINT, pointsOf, type Warn } from '../../geometry/model.ts'
import { boundsOf } from '../../geometry/planar.ts'
import { type Canvas, rgbaOf } from '../../kernel/canvas.ts'
import { counted } from '../../wording.ts'
import type { Scene } from '../scene.ts'
import { CAPITAL_HEIGHT, missingCharacter, traceText, widthOf } from '../text.ts'

/** In pixels before `scale`. */
const [SIZE, GAP, HALO_WIDTH] = [12, 4, 3]
/** The side of a square in the record of what is taken. */
const CELL = 2
const INK = { fill: rgbaOf('23282dff') }
const HALO = rgbaOf('ffffffe0')

/** A name, and the centre and radius of its pin's head. */
export interface Name {
  text: string
  x: number
  y: number
  radius: number
}

/** Earlier names choose first. Gives how many found no room. */
function drawNames(canvas: Canvas, scale: number, names: Name[]): number {
  const [size, cell] = [SIZE * scale, CELL * scale]
  const columns = Math.ceil(canvas.width / cell)
  const taken = new Uint8Array(columns * Math.ceil(canvas.height / cell))
  const rowsOf = (left: number, top: number, right: number, bottom: number): Uint8Array[] => {
    const [from, to] = [left, right].map((x) => Math.max(0, Math.min(columns, Math.round(x / cell))))
    const first = Math.max(0, Math.round(top / cell))
    const length = Math.round(bottom / cell) - first
    return Array.from({ length }, (_, row) =>
      taken.subarray((first + row) * columns + from, (first + row) * columns + to),
    )
  }
  for (const { x, y, radius } of names)
    for (const row of rowsOf(x - radius, y - radius, x + radius, y + 2 * radius)) row.fill(1)

  const placed = names.flatMap(({ text, x, y, radius }) => {
    const [width, reach] = [widthOf(text, size), radius + GAP * scale]
    const centred = Math.max(0, Math.min(canvas.width - width, x - width / 2))
    const places = [
      [x + reach, y],
      [x - reach - width, y],
      [centred, y - reach - size / 2],
      [centred, y + radius + reach + size / 2],
    ]
    for (const [left, middle] of places) {
      const [top, right, bottom] = [middle - size / 2, left + width, middle + size / 2]
      if (left < 0 || top < 0 || right > canvas.width || bottom > canvas.height) continue
      const rows = rowsOf(left, top, right, bottom)
      if (rows.some((row) => row.includes(1))) continue
      for (const row of rows) row.fill(1)
      return { text, left, baseline: middle + (CAPITAL_HEIGHT * size) / 2 }
    }
    return []
  })
  for (const ink of [{ stroke: HALO, strokeWidth: HALO_WIDTH * scale }, INK]) {
    canvas.draw((pen) => {
      for (const { text, left, baseline } of placed) traceText(pen, text, left, baseline, size, ink)
    })
  }
  return names.length - placed.length
}

export function drawLabels(canvas: Canvas, { shapes, view, shifts, labels }: Scene, warn: Warn): void {
  if (labels.size === 0) return
  const names: Name[] = []
  let count = 0
  for (let part = 0; part < shapes.partKinds.length; part++) {
    const text = labels.get(shapes.partFeatures?.[part] ?? 0)
    if (!text) continue
    if (missingCharacter(text)) {
      warn(`Left out the label ${text}.`)
      continue
    }
    const [west, south, east, north] = boundsOf(shapes.xy, pointsOf(shapes, part))
    const radius = shapes.partKinds[part] === POINT ? 8.5 * view.scale : 0
    for (const shift of shifts) {
      const [x, y] = [view.xOf((west + east) / 2 + shift), view.yOf(mercatorY((south + north) / 2))]
      if (!(x >= 0 && x <= view.width && y >= 0 && y <= view.height)) continue
      if (count++ < 2000 && !missingCharacter(text)) names.push({ text, x, y: y - 1.9 * radius, radius })
    }
  }
  const unwritten = count - names.length + drawNames(canvas, view.scale, names)
  if (unwritten > 0) warn(`Left out ${counted(unwritten, 'label')} of ${count}: no room.`)
}
