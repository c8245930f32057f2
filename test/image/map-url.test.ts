import { readdirSync } from 'node:fs'
import { encode } from 'fast-png'
import { describe, expect, it } from 'vitest'
import { mapImage } from '../../src/image.ts'
import { previewMap } from '../../src/index.ts'
import { corpusFile, corpusPath, hasCorpus, sample } from '../support/corpus.ts'
import { pixelsOf } from '../support/pixels.ts'
import { SAMPLE_ARCHIVE } from '../support/resources.ts'
import { render } from '../support/resvg.ts'

const GOOGLE = 'https://maps.googleapis.com/maps/api/staticmap?size=200x100'
const MAPBOX = 'https://api.mapbox.com/styles/v1/mapbox'
const references = hasCorpus ? readdirSync(corpusPath('shapes')).filter((name) => name.endsWith('.geojson')) : []

describe.each(['google', 'mapbox'] as const)("the picture of Zetland's own URL for %s", (provider) => {
  it.each(['the sample', ...references])('has the geometry of its preview, for %s', async (name) => {
    const input = name === 'the sample' ? sample() : corpusFile(`shapes/${name}`)
    const { url, svg } = previewMap(input, { provider, size: '400x300', maxLength: 4000, stroke: '06c', fill: '0c68' })
    const { png } = await mapImage(url, { basemap: 'none' })
    const ours = pixelsOf(png).rgba
    const theirs = render(svg.replace(/<rect.*?>|<g class="original".*?<\/g>/gs, ''), 'pixels')
    let [difference, ink] = [0, 0]
    for (let at = 3; at < ours.length; at += 4) {
      difference += Math.abs(ours[at] - theirs[at])
      ink += theirs[at]
    }
    // Their smoothing differs by up to 3% along a bare line, which a quarter of a pixel aside would make over 10%.
    expect(difference / ink).toBeLessThan(0.05)
  })
})

const RED = encode({
  width: 10,
  height: 6,
  data: new Uint8Array(240).map((_, at) => (at % 4 === 0 || at % 4 === 3 ? 255 : 0)),
})
const ICON = encodeURIComponent(`data:image/png;base64,${Buffer.from(RED).toString('base64')}`)

it.each([
  [`${GOOGLE}&center=0,0&zoom=0&markers=icon:${ICON}|0,45`, [127, 44, 136, 49]],
  [`${GOOGLE}&center=0,0&zoom=0&markers=icon:${ICON}|anchor:topleft|0,45`, [132, 50, 141, 55]],
  [`${GOOGLE}&center=0,0&zoom=0&scale=2&markers=icon:${ICON}|anchor:2,1|0,45`, [260, 98, 279, 109]],
  [`${MAPBOX}/streets-v12/static/url-${ICON}(45,0)/0,0,0/200x100`, [159, 47, 168, 52]],
])("puts an icon on the vendor's pixels: %#", async (url, box) => {
  const { all, width } = pixelsOf((await mapImage(url, { basemap: 'none' })).png)
  const inked = all().flatMap(([, , , alpha], at) => (alpha ? [[at % width, Math.floor(at / width)]] : []))
  expect([inked[0], inked.at(-1)].flat()).toEqual(box)
})

it("draws streets in the nearest style, unless the caller's options say otherwise", async () => {
  const url = `${MAPBOX}/dark-v11/static/115.822,-31.938,14/200x100`
  const view = { archive: SAMPLE_ARCHIVE, center: [115.822, -31.938], zoom: 15, size: '200x100' } as const
  for (const own of [{}, { style: 'white', zoom: 14 }]) {
    const [read, asked] = [
      await mapImage(url, { archive: SAMPLE_ARCHIVE, ...own }),
      await mapImage(null, { ...view, style: 'dark', ...own }),
    ]
    expect([Buffer.compare(read.png, asked.png), read.warnings]).toEqual([0, []])
  }
})

it("draws a point of Mapbox's GeoJSON as it does a pin", async () => {
  const [point, pin] = await Promise.all(
    ['geojson({"type":"Point","coordinates":[1,2]})', 'pin-s(1,2)'].map((overlay) =>
      mapImage(`${MAPBOX}/streets-v12/static/${overlay}/1,2,3/99x99`),
    ),
  )
  expect(Buffer.compare(point.png, pin.png)).toBe(0)
})

it("takes Google's path the short way, and offers no option that its URL cannot have", async () => {
  expect((await mapImage(`${GOOGLE}&path=-16,177|-19,-178`)).warnings).toEqual([])
})

it.each(['1,2|1,2', 'weight:0|1,2|3,4', 'color:0x00000000|1,2|3,4'])(
  'draws the view though %s is unseen',
  async (path) => {
    const view = `${GOOGLE}&center=1,2&zoom=3`
    const [drawn, bare] = [await mapImage(`${view}&path=${path}`), await mapImage(view)]
    expect([Buffer.compare(drawn.png, bare.png), drawn.warnings]).toEqual([0, [expect.stringContaining('no length')]])
  },
)
