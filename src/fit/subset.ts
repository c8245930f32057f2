import { discard } from '../buffers.ts'
import { IntList } from '../geometry/int-list.ts'
import { type Feature, isMulti, leavesOf, type Model } from '../geometry/model.ts'
import { renumberParts } from '../geometry/select.ts'
import { cellOf } from './plane.ts'

/** Finds simplified paths' points in the source again, so that they keep all their digits, heights and measures. */
export class Subset {
  readonly #model: Model
  readonly #unwrapped: Float64Array
  readonly #pathOfRing: Int32Array
  readonly #factor: number
  /** Parts that are a whole geometry stay, empty, when their rings go. */
  readonly #mustStay: Uint8Array

  /** `factor` is the cells to a degree of the grid that the paths' points will be on. */
  constructor(model: Model, unwrapped: Float64Array, ringOfPath: number[], factor: number) {
    this.#model = model
    this.#unwrapped = unwrapped
    this.#factor = factor
    this.#pathOfRing = new Int32Array(model.ringOffsets.length - 1).fill(-1)
    for (const [path, ring] of ringOfPath.entries()) this.#pathOfRing[ring] = path
    this.#mustStay = new Uint8Array(model.partKinds.length)
    for (const leaf of model.features.flatMap(({ geometry }) => leavesOf(geometry))) {
      if (!isMulti(leaf.type)) this.#mustStay[leaf.firstPart] = 1
    }
  }

  /**
   * The model with only the `kept` paths. Rings that never were paths, such as points, stay as they are.
   * `spent` is what `pointsOf` gives views on, if it may be discarded before the result's arrays are made.
   */
  of(kept: number[], pointsOf: (index: number) => Float64Array, spent?: Float64Array): Model {
    const model = this.#model
    const indexOfPath = new Int32Array(this.#pathOfRing.length).fill(-1)
    for (const [index, path] of kept.entries()) indexOfPath[path] = index
    const [points, ringOffsets, partOffsets, partKinds] = [0, 1, 2, 3].map(() => new IntList())
    const partsBefore = new Int32Array(model.partKinds.length + 1)
    ringOffsets.push(0)
    partOffsets.push(0)
    for (let part = 0; part < model.partKinds.length; part++) {
      const [firstRing, endRing] = [model.partOffsets[part], model.partOffsets[part + 1]]
      const isDropped = (ring: number): boolean =>
        this.#pathOfRing[ring] >= 0 && indexOfPath[this.#pathOfRing[ring]] < 0
      const stays = firstRing === endRing || !isDropped(firstRing)
      for (let ring = firstRing; stays && ring < endRing; ring++) {
        if (isDropped(ring)) continue
        const path = this.#pathOfRing[ring]
        this.#match(ring, path < 0 ? undefined : pointsOf(indexOfPath[path]), points)
        ringOffsets.push(points.length)
      }
      if (stays || this.#mustStay[part]) {
        partOffsets.push(ringOffsets.length - 1)
        partKinds.push(model.partKinds[part])
      }
      partsBefore[part + 1] = partKinds.length
    }
    discard(spent)
    const pick = (values: Float64Array, width: number): Float64Array => {
      const picked = new Float64Array(points.length * width)
      for (let at = 0; at < picked.length; at++)
        picked[at] = values[points.values[Math.floor(at / width)] * width + (at % width)]
      return picked
    }
    const moved = (feature: Feature): Feature => ({
      ...feature,
      geometry: feature.geometry && renumberParts(feature.geometry, (part) => partsBefore[part]),
    })
    return {
      ...model,
      xy: pick(model.xy, 2),
      z: model.z && pick(model.z, 1),
      m: model.m && pick(model.m, 1),
      ringOffsets: new Uint32Array(ringOffsets.view()),
      partOffsets: new Uint32Array(partOffsets.view()),
      partKinds: new Uint8Array(partKinds.view()),
      features: partKinds.length === model.partKinds.length ? model.features : model.features.map(moved),
    }
  }

  /** The ends stay. Between them, each wanted point is the next one of the ring that rounds to it. */
  #match(ring: number, wanted: Float64Array | undefined, points: IntList): void {
    const xy = this.#unwrapped
    const [start, end] = [this.#model.ringOffsets[ring], this.#model.ringOffsets[ring + 1]]
    const cell = (value: number): number => cellOf(value, this.#factor)
    for (let point = start, next = 2; point < end; point++) {
      const isEnd = point === start || point === end - 1
      if (wanted && !isEnd) {
        if (
          next >= wanted.length - 2 ||
          cell(xy[point * 2]) !== cell(wanted[next]) ||
          cell(xy[point * 2 + 1]) !== cell(wanted[next + 1])
        )
          continue
        next += 2
      }
      points.push(point)
    }
  }
}
