// Valid polygons on a coarse grid of whole numbers, where touches and points in line are common.
import { invalidity, overlaps, union } from './jts.ts'
import { type Random, times } from './random.ts'
import { multiPolygon, polygon, polygonsOf } from './shapes.ts'

export const mapPoints = (geometry, move: (point: number[]) => number[]) =>
  multiPolygon(polygonsOf(geometry).map((rings) => rings.map((ring) => ring.map(move))))

/** Neighbours made of a jittered lattice's triangles. Some lose their points in line, and so meet others mid-edge. */
export function mosaic(random: Random) {
  const [size, colours, jitter] = [random.int(3, 6), random.int(2, 4), random.int(0, 1)]
  const corners = times(size + 1, (x) =>
    times(size + 1, (y) => [x, y].map((value) => value * 5 + random.int(-jitter, jitter))),
  )
  const groups = times(colours, () => [] as object[])
  for (let cell = 0, colour = 0; cell < size * size; cell++) {
    const [x, y] = [cell % size, Math.floor(cell / size)]
    const ring = [corners[x][y], corners[x + 1][y], corners[x + 1][y + 1], corners[x][y + 1]]
    const start = random.int(0, 1)
    for (const half of [start, start + 2]) {
      if (random.next() < 0.5) colour = random.int(0, colours - 1)
      groups[colour].push(polygon([0, 1, 2, 0].map((step) => ring[(half + step) % 4])))
    }
  }
  return groups
    .slice(1)
    .filter((group) => group.length > 0)
    .map(union)
    .map((geometry) =>
      random.next() < 0.3 ? multiPolygon(polygonsOf(geometry).map((rings) => rings.map(corneredOnly))) : geometry,
    )
}

function corneredOnly(ring: number[][]) {
  const open = ring.slice(1)
  const kept = open.filter(([x, y], at) => {
    const [[ax, ay], [bx, by]] = [ring[at], open[(at + 1) % open.length]]
    return (x - ax) * (by - ay) !== (y - ay) * (bx - ax)
  })
  return [...kept, kept[0]]
}

/** A jagged shell, with as many small holes and islands, some of them other features, as random throws can place. */
export function crowd(random: Random) {
  const star = (x: number, y: number, radius: number, count: number) => {
    const ring = times(count, (at) => {
      const [angle, reach] = [(at / count) * 2 * Math.PI, random.between(0.35, 1) * radius]
      return [Math.round(x + reach * Math.cos(angle)), Math.round(y + reach * Math.sin(angle))]
    })
    return [...ring, ring[0]]
  }
  let features: number[][][][][] = []
  for (let tries = 0; tries < 25; tries++) {
    const ring =
      features.length > 0
        ? star(random.int(3, 27), random.int(3, 27), random.int(1, 4), random.int(3, 6))
        : star(15, 15, 14, random.int(6, 24))
    const [[[shell, ...holes] = [], ...islands] = [], ...others] = features
    const choices = shell
      ? [
          [[[shell, ...holes, ring], ...islands], ...others],
          random.next() < 0.6 ? [[[shell, ...holes], ...islands, [ring]], ...others] : [...features, [[ring]]],
        ]
      : [[[[ring]]]]
    const isSound = (choice) =>
      choice.every((each) => !invalidity(multiPolygon(each))) && overlaps(choice.map(multiPolygon)).length === 0
    features = choices.find(isSound) ?? features
  }
  return features.map(multiPolygon)
}
