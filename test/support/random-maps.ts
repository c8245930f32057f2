// Seeded map requests: boxes and markers all round the globe, in every style and size.
import { type Random, times } from './random.ts'
import { collection, feature, polygon, round } from './shapes.ts'

const CHOICES = {
  google: { largest: [640, 640], scales: [1, 2], styles: ['roadmap', 'hybrid'] },
  mapbox: { largest: [1280, 1280], scales: [1, 2], styles: ['light-v11', 'mapbox://styles/someone/ab12'] },
  maptiler: { largest: [2048, 2048], scales: [1, 2], styles: [undefined, 'topo-v4'] },
  tileserver: { largest: [2048, 2048], scales: [1, 1, 2, 3], styles: [undefined] },
  bing: { largest: [2000, 1500], scales: [1], styles: ['Road', 'canvasgray'] },
  azure: { largest: [2000, 1500], scales: [1], styles: [undefined, 'microsoft.imagery'] },
}
/** Those with a name or a short form, which is where the grammars differ. */
const COLOURS = ['ff0000', '00ff00', '0000ff', '000000', 'ffffff', '112233']

const wrapped = (lng: number) => round(Math.abs(lng) <= 180 ? lng : lng - 360 * Math.round(lng / 360), 5)

export function randomMap(provider: string, random: Random) {
  const { largest, scales, styles } = CHOICES[provider]
  const sometimes = <T>(chance: number, value: T) => (random.next() < chance ? value : undefined)
  const colour = () =>
    (sometimes(0.6, random.pick(COLOURS)) ?? random.int(0, 0xffffff).toString(16).padStart(6, '0')) +
    random.pick(['ff', 'ff', '33', '8c'])

  const span = sometimes(0.3, random.between(60, 170)) ?? 10 ** random.between(-3, 1.7)
  const nearSeam = random.pick([180, 180 - span, 180 - span * random.next(), 180 - span * random.next()])
  const west = sometimes(0.6, nearSeam) ?? random.between(-180, 180)
  const tallness = Math.min(160, span * 10 ** random.between(-0.7, 0.7))
  const south = sometimes(0.2, random.pick([-85, 85 - tallness])) ?? random.between(-85, 85 - tallness)
  const boxes = times(random.pick([1, 1, 2]), (index) => {
    const left = west + index * span * 1.05
    return [left, south, left + span, south + tallness].map((value) => round(value, 5))
  })
  const inBox = ([w, s, e, n]: number[], across: number, up: number) => [
    wrapped(w + (e - w) * across),
    round(s + (n - s) * up, 5),
  ]
  const marker = sometimes(0.5, inBox(boxes[0], random.next(), random.next()))
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ]
  const shapes = collection([
    ...boxes.map((box) => feature(polygon(corners.map(([across, up]) => inBox(box, across, up))))),
    ...(marker ? [feature({ type: 'Point', coordinates: marker })] : []),
  ])

  const scale = random.pick(scales) as number
  const size = largest.map(
    (side) => sometimes(0.15, 512) ?? random.int(80, provider === 'tileserver' ? Math.floor(side / scale) : side),
  )
  const stroke = sometimes(0.1, 'none') ?? colour()
  const options = {
    provider,
    baseUrl:
      provider === 'tileserver' || (provider === 'maptiler' && random.next() < 0.3)
        ? 'http://localhost:8080'
        : undefined,
    style: random.pick(styles),
    size: size.join('x'),
    scale,
    stroke,
    fill: stroke === 'none' ? colour() : (sometimes(0.15, 'none') ?? colour()),
    strokeWidth: random.pick([1, 2, 5, 0.5, 2.25]),
    padding: sometimes(0.2, random.int(0, 30)),
    center: sometimes(0.2, inBox(boxes[0], random.between(-0.2, 1.2), random.next())),
    zoom: sometimes(0.2, Math.max(0, Math.round(Math.log2(360 / span)) + random.int(-3, 0))),
  }
  return { shapes, options, size, boxes, marker, inBox }
}
