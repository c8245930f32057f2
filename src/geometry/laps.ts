// A line that laps the globe, as a satellite's track does, is too wide to unwrap. It is cut into one line for each lap.
import { type Antimeridian, courseOf, MAX_SPAN, TOOK_SHORT_WAY, turnsBefore } from './antimeridian.ts'
import { IntList } from './int-list.ts'
import { type Geometry, LINE, type Model, pointsOf, type Warn } from './model.ts'
import { renumberParts } from './select.ts'

/** For drawing only: it has no heights or measures, and a LineString may have several parts. */
export function cutLaps(model: Model, antimeridian: Antimeridian | undefined, warn: Warn): Model {
  const lapping = new Set<number>()
  let cuts = 0
  for (let part = 0; part < model.partKinds.length && antimeridian !== 'plain'; part++) {
    if (model.partKinds[part] !== LINE) continue
    const { west, east, jumps, isAmbiguous } = courseOf(model.xy, pointsOf(model, part))
    if (!(east - west > MAX_SPAN)) continue
    if (isAmbiguous && !antimeridian) warn(TOOK_SHORT_WAY)
    lapping.add(part)
    cuts += jumps
  }
  if (cuts === 0) return model

  const xy = new Float64Array(model.xy.length + cuts * 4)
  const [ringOffsets, partOffsets, partKinds, firstParts] = Array.from({ length: 4 }, () => new IntList())
  let length = 0
  const add = (x: number, y: number): void => {
    xy[length++] = x
    xy[length++] = y
  }
  const startPart = (kind: number): void => {
    partOffsets.push(ringOffsets.length)
    partKinds.push(kind)
  }
  for (const [part, kind] of model.partKinds.entries()) {
    firstParts.push(partKinds.length)
    startPart(kind)
    for (let ring = model.partOffsets[part]; ring < model.partOffsets[part + 1]; ring++) {
      ringOffsets.push(length / 2)
      for (let start = model.ringOffsets[ring], point = start; point < model.ringOffsets[ring + 1]; point++) {
        const turns = point > start && lapping.has(part) ? turnsBefore(model.xy, point) : 0
        if (turns !== 0) {
          const [x, y] = crossingBefore(model.xy, point, turns)
          add(x, y)
          startPart(kind)
          ringOffsets.push(length / 2)
          add(x - turns * 360, y)
        }
        add(model.xy[point * 2], model.xy[point * 2 + 1])
      }
    }
  }
  firstParts.push(partKinds.length)
  partOffsets.push(ringOffsets.length)
  ringOffsets.push(length / 2)
  const moved = (geometry: Geometry): Geometry => renumberParts(geometry, (part) => firstParts.values[part])
  return {
    ...model,
    xy,
    z: undefined,
    m: undefined,
    ringOffsets: new Uint32Array(ringOffsets.view()),
    partOffsets: new Uint32Array(partOffsets.view()),
    partKinds: new Uint8Array(partKinds.view()),
    features: model.features.map((feature) => ({ ...feature, geometry: feature.geometry && moved(feature.geometry) })),
  }
}

/** Where the step to a point meets 180 degrees. If longitudes run from 0 to 360, that is one of the step's ends. */
function crossingBefore(xy: Float64Array, point: number, turns: number): [x: number, y: number] {
  const [fromX, fromY, toX, toY] = xy.subarray(point * 2 - 2, point * 2 + 2)
  const step = toX + turns * 360 - fromX
  const share = step === 0 ? 0 : Math.max(0, Math.min(1, (Math.sign(turns) * 180 - fromX) / step))
  return [fromX + share * step, fromY + share * (toY - fromY)]
}
