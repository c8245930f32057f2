// Past some thousands, a collection's features are parsed twice rather than held. JSON.parse is the judge.
import { expect, it } from 'vitest'
import { read, write } from '../../src/index.ts'
import { times } from '../support/random.ts'
import { collection, feature, line } from '../support/shapes.ts'

const features = times(9000, (id) => ({
  ...feature(
    line([
      [id / 100, 1],
      [2, 3],
    ]),
    { name: `n${id}`, tags: [id, { deep: true }] },
  ),
  id,
  points: [[id, 2]],
}))

it('reads every feature of a long collection whole', () => {
  const input = collection(features)
  expect(JSON.parse(write(JSON.stringify(input), 'geojson'))).toEqual(input)
})

it('keeps a long list of features that is only a foreign member', () => {
  const input = {
    ...feature(
      line([
        [0, 0],
        [1, 1],
      ]),
      {},
    ),
    features,
  }
  expect(JSON.parse(write(JSON.stringify(input), 'geojson'))).toEqual(input)
})

it.each([
  ['a type of its own', { type: 'Result', features }],
  ['layers', { layers: [{ name: 'a', features }] }],
])('reads every feature of a long list in a wrapper that has %s', (_, input) => {
  expect(read(JSON.stringify(input)).features.map(({ id }) => id)).toEqual(features.map(({ id }) => id))
})
