import { type Random, times } from './random.ts'
import { coast, round } from './shapes.ts'

/** A valid geometry on the 5-digit grid. Polygons lie apart, run counter-clockwise, and may have a hole. */
export function randomGeometry(random: Random, types = ['Point', 'LineString', 'Polygon'], hasZ = false) {
  const lift = (point: number[]) => (hasZ ? [...point, round(point[0] * 3, 2)] : point)
  const position = () => lift([round(random.between(-170, 170), 5), round(random.between(-80, 80), 5)])
  const parts = {
    Point: position,
    LineString: () => times(random.int(2, 9), position),
    Polygon(index: number) {
      const place = { seed: random.int(0, 999), x: index * 20 - 60, y: random.int(-50, 50), digits: 5 }
      const hole = random.next() < 0.5 ? [coast(5, { ...place, radius: 0.5 }).reverse()] : []
      return [coast(random.int(6, 30), { ...place, radius: 5 }), ...hole].map((ring) => ring.map(lift))
    },
  }
  const type = random.pick(types)
  if (random.next() < 0.5) return { type, coordinates: parts[type](0) }
  return { type: `Multi${type}`, coordinates: times(random.int(2, 4), parts[type]) }
}
