// The table of coordinate systems against GDAL: a slice of it here, and all of it in `npm run test:systems`.
import { execFileSync } from 'node:child_process'
import { expect, it } from 'vitest'
import { GIS } from '../../src/formats/gis/index.ts'
import { SYSTEMS } from '../../src/formats/gis/systems.generated.ts'
import { workspace } from '../support/gdal.ts'
import { metresBetween } from '../support/haversine.ts'

const STEP = Number(process.env.SYSTEMS_STEP ?? 25)
/** Debian's own, which has GDAL's bindings. */
const PYTHON = '/usr/bin/python3'
/** Grids in common use, and one of each method and oddity. */
const SAMPLE = [
  27700, 29902, 29903, 2157, 28992, 31370, 3812, 2154, 27572, 2056, 21781, 25832, 31467, 31287, 3006, 3067, 2180, 5514,
  23700, 3844, 2100, 3003, 23030, 3763, 3035, 32633, 32755, 26917, 26717, 2263, 2229, 2272, 3078, 102718, 5070, 102003,
  3347, 3005, 2193, 27200, 28355, 7855, 3577, 6677, 30169, 5179, 5170, 4547, 3826, 2326, 3414, 3375, 2039, 2053, 31983,
  5880, 6247, 9377, 3413, 3031, 8857, 54009, 4277, 4267, 4807, 7405,
]

function gdalOn(codes: number[]): { code: number; points: number[][]; texts: string[] }[] {
  const lines = execFileSync(PYTHON, ['test/gdal/systems.py'], {
    input: codes.join(' '),
    encoding: 'utf8',
    maxBuffer: 1e9,
  })
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
}

function missOf(system: number | string, [x, y, ...expected]: number[]) {
  const [xy, warnings] = [Float64Array.of(x, y), [] as string[]]
  GIS.findSystem(system)?.reprojection(xy, (warning) => warnings.push(warning))
  return {
    metres: metresBetween([...xy], expected, 6371000),
    isUnknown: warnings.join().includes('hundreds of metres'),
  }
}

it('lands within 5 m of GDAL in each system, by its code and by its .prj, or says that the shift is not known', () => {
  const codes = Array.from(SYSTEMS.matchAll(/^\d+/gm), ([code]) => Number(code)).filter((_, at) => at % STEP === 0)
  const tally = { within: 0, warned: 0, unusable: 0, faults: [] as string[] }
  for (const { code, points, texts } of gdalOn(codes)) {
    const misses = points.map((point) => missOf(code, point))
    const good = misses.findIndex(({ metres }) => metres <= 5)
    if (points.length === 0) tally.unusable++
    else if (good >= 0) tally.within++
    else if (misses.every(({ isUnknown }) => isUnknown)) tally.warned++
    else tally.faults.push(`${code}`)
    // Where PROJ has a grid, or a choice of shifts, the two may part by more in places.
    if (misses.some(({ metres, isUnknown }) => !(metres <= 30 || isUnknown))) tally.faults.push(`${code} in places`)
    // Web Mercator is unprojected without the tables.
    for (const text of good < 0 ? [] : texts.filter((each) => each && GIS.findSystem(each)?.srid !== 3857)) {
      const { metres, isUnknown } = missOf(text, points[good])
      if (!(metres <= 5 || isUnknown)) tally.faults.push(`${code} by its .prj`)
    }
  }
  console.info(tally)
  expect(tally.faults).toEqual([])
  expect(tally.within / codes.length).toBeGreaterThan(0.98)
})

it('keeps a sample of what gdaltransform gives as a fixture', async () => {
  const { run } = workspace()
  const rows = gdalOn(SAMPLE).map(({ code, points, texts: [prj] }) => {
    const xy = points[0].slice(0, 2).map((value) => Number(value.toFixed(3)))
    const source = `${code > 32767 ? 'ESRI' : 'EPSG'}:${code}`
    const output = run(`gdaltransform -s_srs ${source} -t_srs EPSG:4326 -output_xy`, xy.join(' '))
    return JSON.stringify({ code, xy, lngLat: output.split(' ').map((value) => Number(Number(value).toFixed(8))), prj })
  })
  await expect(`[\n${rows.join(',\n')}\n]\n`).toMatchFileSnapshot('../fixtures/gdaltransform.json')
})
