// Reads the command's outputs with other people's code, and looks in them for points that were picked from the input.
import assert from 'node:assert/strict'
import { convertIndexedToRgb, decode as decodePng } from 'fast-png'
import { PMTiles } from 'pmtiles'
import { seeded, times } from '../support/random.ts'
import { outlinesOf, readUrl } from '../support/read-url.ts'
import { decode, distanceTo, EXTENT, locate, project, windingAt } from '../support/tiles.ts'
import type { LargeShape } from './scale-shapes.ts'

const SAMPLES = 200
/** The shapes are about 10 degrees wide, and so fill 640 pixels at about this zoom of a tile's 4,096 units. */
const PICTURE_ZOOM = 2.5
const MAX_PIXELS = 2
/** Rounding moves a point half a diagonal, and snapping moves its edges as far again. */
const MAX_UNITS = 1.5

const VIEW = { center: [10, 48], zoom: 6 }
/** A known view, in colours that no base map has. */
export const PNG_FLAGS = `--center ${VIEW.center} --zoom ${VIEW.zoom} --stroke ff0000 --fill ff00ff`.split(' ')

function samplesOf({ features, ringPoints, pointAt, isOuter }: LargeShape, onlyOuter: boolean) {
  const random = seeded(2)
  return times(SAMPLES, () => {
    while (true) {
      const [feature, index] = [random.int(0, features - 1), random.int(0, ringPoints - 1)]
      if (!onlyOuter || isOuter(feature, index)) return { feature, place: pointAt(feature, index) }
    }
  })
}

export function checkUrl(shape: LargeShape, result) {
  assert.equal(result.points.in, shape.features * shape.ringPoints)
  assert.ok(result.url.length <= 16_384 && result.url.length > 15_000, `The URL has ${result.url.length} characters`)
  const drawn = readUrl(result)
  const outlines = outlinesOf(drawn).map((path) => path.map((place) => project(place, PICTURE_ZOOM)))
  for (const { place } of samplesOf(shape, true)) {
    const pixels = distanceTo(outlines, project(place, PICTURE_ZOOM))
    assert.ok(pixels < MAX_PIXELS, `${place} is ${pixels} pixels from the URL's outline`)
  }
  const fills = drawn.paths.filter(({ filled }) => filled).map(({ points }) => points)
  assert.deepEqual(
    [shape.inside, shape.outside].map((place) => windingAt(fills, place) !== 0),
    [true, false],
  )
}

export function checkPng(shape: LargeShape, bytes: Uint8Array) {
  const png = decodePng(bytes)
  const { width, height } = png
  const data = png.palette ? convertIndexedToRgb(png) : png.data
  const [middleX, middleY] = project(VIEW.center, VIEW.zoom)
  const colourAt = (place: number[]) => {
    const [x, y] = project(place, VIEW.zoom)
    const [column, row] = [width / 2 + ((x - middleX) * 256) / EXTENT, height / 2 + ((y - middleY) * 256) / EXTENT]
    assert.ok(column >= 0 && column < width && row >= 0 && row < height, `${place} is out of view`)
    const at = ((Math.floor(row) * width + Math.floor(column)) * data.length) / width / height
    const [red, green, blue] = data.subarray(at)
    return { isPainted: red > 200 && green < 60, isStroked: red > 200 && green < 60 && blue < 128 }
  }
  for (const { place } of samplesOf(shape, false)) assert.ok(colourAt(place).isStroked, `${place} is not stroked`)
  assert.deepEqual([colourAt(shape.inside).isPainted, colourAt(shape.outside).isPainted], [true, false])
}

export async function checkArchive(shape: LargeShape, bytes: Uint8Array) {
  const archive = new PMTiles({
    getKey: () => 'archive',
    getBytes: async (offset, length) => ({ data: new Uint8Array(bytes.subarray(offset, offset + length)).buffer }),
  })
  const { maxZoom } = await archive.getHeader()
  const featuresAt = async (place: number[], zoom: number) => {
    const { tile, at } = locate(place, zoom)
    const found = await archive.getZxy(...tile)
    return { at, features: decode(found && new Uint8Array(found.data)) }
  }
  for (const { feature, place } of samplesOf(shape, false)) {
    const { at, features } = await featuresAt(place, maxZoom)
    const units = distanceTo(features.find(({ properties }) => properties.index === feature)?.rings ?? [], at)
    assert.ok(units < MAX_UNITS, `${place} is ${units} units from feature ${feature} at zoom ${maxZoom}`)
  }
  for (const [place, covers] of [
    [shape.inside, 1],
    [shape.outside, 0],
  ] as const) {
    const { at, features } = await featuresAt(place, maxZoom)
    assert.equal(features.filter(({ rings }) => windingAt(rings, at) !== 0).length, covers)
  }
  assert.ok((await featuresAt(shape.inside, 0)).features.length > 0)
}
