// Shapes that options make from the geometry: a circle round each point, and a mark at each end of a line.
import { ZetlandError } from '../errors.ts'
import { groundCircle } from '../geometry/circle.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import { kindOf, LINE, leavesOf, POINT, POLYGON, pointsOf, propertyOf, typeOf, type Warn } from '../geometry/model.ts'
import type { Limits } from '../limits.ts'
import { counted, quote } from '../wording.ts'
import { expectProperty, type MapFeature, type MapModel, numbersOf, type Theme } from './features.ts'
import { MAX_RADIUS, type PictureRequest } from './request.ts'
import { ShapesBuilder } from './shapes-builder.ts'

/** With the most, a circle 4,000 pixels wide is true to a sixth of a pixel. A crowd of them share `points`. */
const CIRCLE = { mostSides: 256, fewestSides: 24, points: 250_000 }
/** They differ in lightness too, for those who cannot tell green. */
const [START, FINISH] = ['#1a9e5c', '#23282d']
/** Ends this close, in degrees, are on a loop: about 50 metres. */
const LOOP_GAP = 5e-4

export function circlesOf(models: MapModel[], request: PictureRequest, limits: Limits, warn: Warn): MapModel {
  const { radius, antimeridian } = request
  if (typeof radius === 'string')
    expectProperty(
      models.flatMap(({ features }) => features),
      'radius',
      radius,
    )
  const givenFor = (feature: MapFeature): unknown => (typeof radius === 'string' ? propertyOf(feature, radius) : radius)
  const radii = models.map((model) => numbersOf(model.features.map(givenFor), model))
  const forEachPoint = (
    visit: (x: number, y: number, metres: number, feature: MapFeature, themes?: readonly Theme[]) => void,
  ): void => {
    for (const [index, model] of models.entries()) {
      for (const [at, feature] of model.features.entries()) {
        const metres = radii[index][at]
        for (let part = feature.geometry?.firstPart ?? 0; part < (feature.geometry?.endPart ?? 0); part++) {
          const [start, end] = pointsOf(model, part)
          if (model.partKinds[part] !== POINT || start === end) continue
          visit(
            model.xy[start * 2],
            model.xy[start * 2 + 1],
            metres > 0 && metres <= MAX_RADIUS ? metres : 0,
            feature,
            model.themes?.[at],
          )
        }
      }
    }
  }
  let [points, circles] = [0, 0]
  forEachPoint((_x, _y, metres) => {
    points++
    circles += Number(metres > 0)
  })
  if (points === 0) warn('Ignored radius, as there are no points.')
  if (circles < points)
    warn(
      `Drew no circle round ${counted(points - circles, 'point')} of ${points}: ${quote(radius)} is not a number of metres from 0 to ${MAX_RADIUS}.`,
    )
  const sides = Math.max(CIRCLE.fewestSides, Math.min(CIRCLE.mostSides, 4 * Math.floor(CIRCLE.points / circles / 4)))
  const given = models.reduce((sum, { xy }) => sum + xy.length / 2, 0)
  if (circles > 1) limits.checkPoints(given + circles * (sides + 1), 'points, with those of its circles')

  const derived = new Derived(circles * (sides + 2))
  forEachPoint((x, y, metres, { properties, layer }, themes) => {
    if (metres === 0) return
    const ring = groundCircle(nearLongitude(x), y, metres, sides)
    if (antimeridian === 'plain' && ring.length > (sides + 1) * 2)
      throw new ZetlandError('bad-option', 'A circle round a pole cannot be drawn with antimeridian=plain.')
    derived.add(POLYGON, ring, { properties, layer, themes })
  })
  return derived.finish()
}

/** A line in several parts, as a track with pauses is, has one start and one finish. */
export function endsOf(
  models: MapModel[],
  { renderer, drawnBy }: PictureRequest,
  limits: Limits,
  warn: Warn,
): MapModel {
  const { labels, markerSizes = [], hasOneMarkerColour, isZetland } = renderer
  const themesOf = (shape: 'start' | 'finish', colour: string, letter: string, size: string): Theme[] => {
    const [hasLetter, hasSize] = [!isZetland && labels?.test(letter), markerSizes.some((each) => each === size)]
    const over = { 'marker-color': hasOneMarkerColour ? '' : colour, 'marker-size': hasSize ? size : '' }
    return [{ shape, over: { ...over, 'marker-symbol': hasLetter ? letter : '' } }]
  }
  const apart = [themesOf('start', START, 'A', 'medium'), themesOf('finish', FINISH, 'B', 'medium')]
  // A service draws the finish over the start, which shows only if it is the larger.
  const together = [themesOf('start', START, '', 'large'), themesOf('finish', FINISH, '', 'small')]
  const derived = new Derived(0)
  let count = models.reduce((sum, { features }) => sum + features.length, 0)
  for (const model of models) {
    for (const { geometry, layer } of model.features) {
      for (const leaf of leavesOf(geometry)) {
        const [start, end] = pointsOf(model, leaf.firstPart, leaf.endPart)
        if (kindOf(leaf.type) !== LINE || start === end) continue
        count += 2
        limits.checkFeatures(count, "Each line's ends count as two, so leave ends out")
        const [first, last] = [start, end - 1].map((point) => model.xy.subarray(point * 2, point * 2 + 2))
        const isLoop = !isZetland && Math.hypot(first[0] - last[0], first[1] - last[1]) < LOOP_GAP
        if (isLoop && markerSizes.length === 0)
          warn(`A loop's finish hides its start, as ${drawnBy} has markers of one size.`)
        for (const [at, xy] of [first, last].entries())
          derived.add(POINT, xy, { layer, themes: (isLoop ? together : apart)[at] })
      }
    }
  }
  const ends = derived.finish()
  if (ends.features.length === 0) warn('Ignored ends, as there are no lines.')
  return ends
}

class Derived {
  readonly #builder: ShapesBuilder
  readonly #features: MapFeature[] = []

  constructor(points: number) {
    this.#builder = new ShapesBuilder(points * 2)
  }

  add(kind: number, xy: ArrayLike<number>, { properties, layer, themes }: Omit<MapFeature, 'geometry'>): void {
    const part = this.#features.length
    this.#builder.addRing(xy)
    this.#builder.endPart(kind, 0)
    const geometry = { type: typeOf(kind, false), firstPart: part, endPart: part + 1, hasZ: false, hasM: false }
    this.#features.push({ geometry, properties, layer, themes, isDerived: true })
  }

  finish(): MapModel {
    return { ...this.#builder.finish([]), features: this.#features, container: 'collection', warnings: [] }
  }
}
