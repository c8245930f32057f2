import { expect, it } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { draw, point } from '../support/draw.ts'
import { countDifferent, expectPicture } from '../support/pictures.ts'
import { times } from '../support/random.ts'
import { collection, feature, line, patchwork, polygon, square } from '../support/shapes.ts'

const BEND = line([
  [0, 0],
  [1, 0.6],
  [2, 0.7],
  [3, 0.2],
])
const CELLS = patchwork(3, 2, 6).map((ring, at) =>
  feature(polygon(ring), { name: `No. ${at + 1}`, value: at ? at ** 3 : null }),
)
const symbols = ['', 'A', '12', 'cafe', 'bicycle'].flatMap((symbol, x) =>
  ['small', 'medium', 'large'].map((size, y) =>
    point(x, y, { 'marker-symbol': symbol, 'marker-size': size, 'marker-color': ['teal', 'gold', '#c008'][y] }),
  ),
)

it.each([
  ['world', 'POLYGON((-4 50,8 50,2 57,-4 50),(1 51,3 51,2 53,1 51))', { basemap: 'world', attribution: '© Credit' }],
  ['plain-ground', 'LINESTRING(0 51,0.032 51.02)', { basemap: 'world' }],
  ['pins', collection(symbols), {}],
  ['dots', collection(symbols), { marker: 'dot' }],
  ['dash-casing-ends', BEND, { dash: '10,6', casing: 'gold', stroke: 'navy', strokeWidth: 3, ends: true }],
  ['loop', line(square(0, 0, 1)), { ends: true }],
  ['radius', point(0, 60, { 'marker-color': 'green' }), { radius: 3000, scaleBar: true }],
  [
    'overlay',
    polygon(square(0, 0, 2)),
    { overlay: [feature(polygon(square(1, 1, 2)), { fill: 'blue', 'fill-opacity': 1 }), 'POINT(1 1)'] },
  ],
  [
    'labels',
    collection([feature(BEND, { name: 'The Ridgeway' }), point(1, -0.8, { name: 'Łódź Київ' })]),
    { label: 'name' },
  ],
  ['choropleth', collection(CELLS), { fillBy: 'value', classes: 3, title: 'A title', size: '240x180' }],
  ['highlight', collection(CELLS), { highlight: 'No. 2', label: 'name' }],
  ['crowd', collection(patchwork(30, 30, 1).map((ring) => feature(polygon(ring)))), {}],
  ['categories', collection(times(9, (at) => point(at, at % 4, { kind: ['oak', 'ash'][at % 2] }))), { fillBy: 'kind' }],
])('draws %s as its reference picture has it', async (name, input, options) => {
  expectPicture(`overlays/${name}`, (await mapImage(input, { size: '160x120', basemap: 'none', ...options })).png)
})

it('tells two opaque pictures apart', async () => {
  const [red, green] = await Promise.all(
    ['red', 'green'].map((fill) => draw(BEND, { size: '40x40', basemap: 'world', stroke: fill })),
  )
  expect([countDifferent(red, red), countDifferent(red, green) > 40]).toEqual([0, true])
})
