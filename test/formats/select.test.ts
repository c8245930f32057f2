import { expect, it } from 'vitest'
import { read } from '../../src/index.ts'
import { collection, feature } from '../support/shapes.ts'

const PLACES = collection(
  [
    { title: 'B', Name: 'A' },
    { title: 'Pier', name: 'B' },
    { name: null, title: 'C' },
    { title: 'D', name: '' },
  ].map((properties, x) => feature({ type: 'Point', coordinates: [x, 0] }, properties)),
)

it.each([
  ['name:A', 0],
  ['name:B', 1],
  ['B', 1],
  ['Pier', 1],
  ['name:Pier', 1],
  ['name:C', 2],
  ['name:D', 3],
])('takes feature=%s by name, and by title only if no name matches', (key, index) => {
  expect(read(PLACES, { feature: key }).xy[0]).toBe(index)
})
