// The playground's document: an edit changes only what it touched. The browser's tests make the same edits by hand.
import { expect, it, onTestFinished, vi } from 'vitest'
import { read, write } from '../../src/index.ts'
import { withEdited, withoutOwnStyles } from '../../src/playground/derived/edits.ts'
import { geometryOf } from '../../src/playground/derived/geometry.ts'
import { outputOf } from '../../src/playground/derived/output.ts'
import { joined, modelOfShape, withoutPart, withPart } from '../../src/playground/derived/parts.ts'
import { BLANK, withOption, withText } from '../../src/playground/state/document.ts'
import { withFiles } from '../../src/playground/state/files.ts'
import { History } from '../../src/playground/state/history.ts'
import { seeded, times } from '../support/random.ts'
import { randomGeometry } from '../support/random-geometry.ts'
import { cardiff, named } from '../support/shapefile.ts'
import { collection, feature } from '../support/shapes.ts'

const PIN = modelOfShape(0, [[[1, 2, Number.NaN, Number.NaN]]])
const featuresOf = (model) => JSON.parse(write(model, 'geojson')).features
const withPin = (doc) => withEdited(doc, joined([geometryOf(doc).editable, PIN]))

/** The same edit in plain GeoJSON. `change` gives a part's new coordinates, or nothing to remove it. */
function edited(features, part: number, change: (coordinates) => unknown) {
  let at = 0
  const visit = (geometry) => {
    if (geometry.geometries) {
      const geometries = geometry.geometries.flatMap(visit)
      return geometries.length > 0 ? [{ ...geometry, geometries }] : []
    }
    const isMulti = geometry.type.startsWith('Multi')
    const parts = (isMulti ? geometry.coordinates : [geometry.coordinates])
      .map((each) => (at++ === part ? change(each) : each))
      .filter(Boolean)
    return parts.length > 0 ? [{ ...geometry, coordinates: isMulti ? parts : parts[0] }] : []
  }
  return features.flatMap((each) =>
    each.geometry ? visit(each.geometry).map((geometry) => ({ ...each, geometry })) : [each],
  )
}

it('joins, changes and removes parts as plain GeoJSON does', () => {
  const random = seeded(24)
  for (let round = 0; round < 100; round++) {
    const shape = () => randomGeometry(random, undefined, true)
    const geometry = () =>
      random.pick([
        shape,
        shape,
        () => ({ type: 'GeometryCollection', geometries: times(random.int(1, 3), shape) }),
        () => null,
      ])()
    const files = times(2, (file) =>
      [shape(), ...times(random.int(0, 3), geometry)].map((each, id) => ({ ...feature(each, { file }), id })),
    )
    const [model, features] = [joined(files.map((each) => read(collection(each)))), files.flat()]
    const part = random.int(0, model.partKinds.length - 1)
    const kind = model.partKinds[part]
    const ring = [
      [1, 1, 7],
      [3, 1, 8],
      [2, 4, 9],
      [1, 1, 7],
    ].slice(0, [1, 3, 4][kind])
    expect(featuresOf(model)).toEqual(features)
    expect(featuresOf(withoutPart(model, part))).toEqual(edited(features, part, () => undefined))
    expect(featuresOf(withPart(model, part, [ring.map((point) => [...point, Number.NaN])]))).toEqual(
      edited(features, part, () => [ring[0], ring, [ring]][kind]),
    )
  }
})

it('keeps the times of a track', () => {
  const points = [1, 2].map((at) => `<trkpt lat="${at}" lon="3"><time>2020-01-0${at}T00:00:00Z</time></trkpt>`)
  const doc = withPin(withText(BLANK, `<gpx><trk><name>Run</name><trkseg>${points.join('')}</trkseg></trk></gpx>`))
  expect(featuresOf(geometryOf(doc).model)[0].properties).toEqual({
    name: 'Run',
    coordinateProperties: { times: ['2020-01-01T00:00:00Z', '2020-01-02T00:00:00Z'] },
  })
})

it('says what rewriting could not keep', () => {
  const doc = withPin(withText(BLANK, 'name,wkt\nA,"LINESTRING M(0 0 1,1 1 2)"'))
  expect(doc.editNotes).toEqual([
    expect.stringContaining('rewritten as GeoJSON'),
    expect.stringContaining('measures (M)'),
  ])
})

it('leaves the text alone while only one of its features is read', () => {
  const doc = withOption(withText(BLANK, 'POINT(5 5)\nPOINT(6 6)'), 'reading', 'feature', '1')
  const after = withPin(doc)
  expect([after.sources, [...geometryOf(after).model.xy]]).toEqual([doc.sources, [6, 6, 1, 2]])
})

it('loses no other features by taking the style off one', () => {
  const styled = [5, 6].map((x) => feature({ type: 'Point', coordinates: [x, 0] }, { stroke: 'red' }))
  const doc = withOption(withText(BLANK, JSON.stringify(collection(styled))), 'reading', 'feature', '1')
  expect(withoutOwnStyles(doc).sources).toEqual(doc.sources)
})

it('says that an edit kept only the layer that was read', () => {
  const objects = { a: { type: 'Point', coordinates: [5, 5] }, b: { type: 'Point', coordinates: [6, 6] } }
  const doc = withText(BLANK, JSON.stringify({ type: 'Topology', objects, arcs: [] }))
  expect(withPin(withOption(doc, 'reading', 'layer', 'b')).editNotes).toEqual([
    expect.stringContaining('rewritten as GeoJSON'),
    'Only the layer "b" was kept.',
  ])
})

it('does not apply the settings of the old text to the text that an edit wrote', () => {
  const doc = withOption(withText(BLANK, 'POINT(318000 176000)'), 'reading', 'srid', '27700')
  expect([...geometryOf(withPin(doc)).model.xy].map(Math.round)).toEqual([-3, 51, 1, 2])
})

it('links to a table whose first column has no name', async () => {
  vi.stubGlobal('location', { href: 'https://zetland.test/' })
  onTestFinished(() => void vi.unstubAllGlobals())
  const { text } = await outputOf(withOption(withText(BLANK, '\tlon\tlat\n0\t11\t22\n'), 'picture', 'style', 'world'))
  expect([...read(String(new URL(text).searchParams.get('geometry'))).xy]).toEqual([11, 22])
})

it('reads two shapefiles and another file that are chosen together', () => {
  const files = Object.entries({ ...named('a', cardiff()), ...named('b', cardiff()), 'c.wkt': 'POINT(1 2)' })
  const doc = withFiles(
    BLANK,
    files.map(([name, content]) => ({ name, bytes: Buffer.from(content as string) })),
  )
  const { model } = geometryOf(doc)
  expect([doc.sources.map(({ name }) => name), model.features.length, Math.round(model.xy[1])]).toEqual([
    ['a.zip', 'b.zip', 'c.wkt'],
    3,
    51,
  ])
})

it('undoes a run of keystrokes together, and drops what was undone at the next change', () => {
  const now = vi.spyOn(Date, 'now')
  const history = new History(BLANK)
  const text = () => history.doc.sources[0]?.content
  for (const [at, typed] of [
    [0, 'a'],
    [100, 'ab'],
    [5000, 'abc'],
    [5100, 'abcd'],
  ] as const) {
    now.mockReturnValue(at)
    history.change(withText(history.doc, typed), 'text')
  }
  now.mockRestore()
  history.undo()
  expect([text(), history.canRedo]).toEqual(['ab', true])
  history.change(withText(history.doc, 'x'), 'text')
  history.undo()
  history.undo()
  expect([text(), history.canUndo]).toEqual([undefined, false])
  for (let step = 0; step < 3; step++) history.redo()
  expect(text()).toBe('x')
})

it.each([
  ['command', "--to wkt | tr ' ' +"],
  ['curl', "to=wkt' | tr ' ' +"],
  ['library', "console.log(write(geometry, 'wkt').replaceAll(' ', '+'))"],
])('puts + for spaces in the %s recipe, of WKT alone', async (kind, end) => {
  vi.stubGlobal('location', { href: 'https://zetland.test/' })
  onTestFinished(() => void vi.unstubAllGlobals())
  const doc = { ...withText(BLANK, 'POINT(2 1)'), view: { tab: 'convert', output: kind } }
  const textFor = async (convert) => (await outputOf({ ...doc, convert })).text
  expect((await textFor({ to: 'wkt', plus: 'on' })).slice(-end.length)).toBe(end)
  for (const convert of [{ to: 'wkt' }, { to: 'kml', plus: 'on' }]) expect(await textFor(convert)).not.toContain('+')
})
