// GDAL must read tiles back in their place, and GEOS must find them valid.
import { expect, it } from 'vitest'
import { tileSet } from '../../src/tiles.ts'
import { atlas } from '../support/countries.ts'
import { workspace } from '../support/gdal.ts'
import { collection, feature } from '../support/shapes.ts'

it('reads a tile of US states, with their names, places and areas', () => {
  const states = collection(
    atlas('us-atlas/states-10m', 'states').map(({ name, geometry }) => feature(geometry, { name })),
  )
  const { run } = workspace({
    '2-0-1.mvt': tileSet(states).tile(2, 0, 1),
    'shapes.geojson': JSON.stringify({ ...states, name: 'shapes' }),
  })
  const rowsOf = (file: string, geometry: string) => {
    const columns = `name,ST_IsValid(${geometry}),ST_Area(${geometry}),ST_X(ST_Centroid(${geometry})),ST_Y(ST_Centroid(${geometry}))`
    const rows = run(`ogr2ogr -f CSV /vsistdout/ -dialect sqlite -sql select\t${columns}\tfrom\tshapes ${file}`)
    return new Map(
      rows
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.replaceAll('"', '').split(','))
        .map(([name, ...rest]) => [name, rest.map(Number)]),
    )
  }
  const [drawn, given] = [rowsOf('2-0-1.mvt', 'geometry'), rowsOf('shapes.geojson', 'ST_Transform(geometry,3857)')]
  expect([...drawn.values()].filter(([isValid]) => isValid !== 1)).toEqual([])
  for (const name of ['Texas', 'California', 'Idaho']) {
    const [[, area, ...centre], [, trueArea, ...trueCentre]] = [drawn.get(name), given.get(name)]
    expect(area / trueArea).toBeCloseTo(1, 1.8)
    // A unit is 2,446 m, and an outline may be out by 3.6.
    expect(Math.hypot(centre[0] - trueCentre[0], centre[1] - trueCentre[1])).toBeLessThan(2446 * 3.6)
  }
})
