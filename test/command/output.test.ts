import { existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { expect, it } from 'vitest'
import { useCommand } from '../support/command.ts'
import { sample } from '../support/corpus.ts'
import { cardiff } from '../support/shapefile.ts'

const folder = useCommand()
const POINT = { 'a.wkt': 'POINT(1 2)' }
const TILES = 'zetland tiles a.wkt --max-zoom 1 --output'
const startOf = (path: string) => readFileSync(path, 'latin1').slice(0, 7)

it.each([
  ['zetland image a.json > out', 'standard output'],
  ['zetland convert a.json --to geojson > out', 'standard output'],
  ['zetland image a.json --output old.png', '"old.png"'],
])('says why a file could not be written whole: %s', (command, destination) => {
  const { sh, path } = folder({ 'a.json': sample(), 'old.png': 'old' })
  const { status, stderr } = sh(`ulimit -f 4; ${command}`)
  expect([status, stderr]).toEqual([1, `error: Could not write ${destination}: EFBIG: file too large.\n`])
  expect([startOf(path('old.png')), readdirSync(path()).join()]).toEqual(['old', expect.not.stringMatching(/partial/)])
})

it.skipIf(!existsSync('/dev/full'))('says once that a device is full', () => {
  expect(folder(POINT).sh('zetland url a.wkt > /dev/full')).toMatchObject({
    status: 1,
    stderr: 'error: Could not write standard output: ENOSPC: no space left on device.\n',
  })
})

it('stops quietly when its reader does', () => {
  const { sh } = folder({ 'a.json': sample() })
  expect(sh('(zetland convert a.json --to kml; echo $? >&2) | head -c 1').stderr).toBe('0\n')
})

it.each([
  'zetland image a.wkt --output ./a.wkt',
  'ln -s a.wkt b.png; zetland image a.wkt --output b.png',
  'ln a.wkt b; zetland tiles a.wkt --output b',
  'zetland tiles --output a.wkt < a.wkt',
  'zetland tiles c.shp --output c.dbf',
])('does not write over an input: %s', (command) => {
  const { shp, dbf } = cardiff()
  const { sh, path } = folder({ ...POINT, 'c.shp': shp, 'c.dbf': dbf })
  expect(sh(command)).toMatchObject({ status: 2, stderr: expect.stringContaining('is an input') })
  expect([startOf(path('a.wkt')), readFileSync(path('c.dbf')).equals(dbf)]).toEqual(['POINT(1', true])
})

it.each([
  ['a symbolic link', 'echo old > real; ln -s real out'],
  ['links that lead to no file yet', 'mkdir d; ln -s ../real d/next; ln -s d/next out'],
  ['a hard link', 'echo old > real; ln real out'],
  ['a FIFO', 'mkfifo out; { cat out > real & }'],
])('writes through %s', (_, prepare) => {
  const { sh, path } = folder(POINT)
  const before = sh(`${prepare}; ls -i out; ${TILES} out; wait`).stdout
  expect([startOf(path('real')), lstatSync(path('out')).ino]).toEqual(['PMTiles', Number.parseInt(before, 10)])
})

it.each([0o600, 0o664])('keeps the mode %i of a file', (mode) => {
  const { sh, path } = folder({ ...POINT, out: 'old' })
  sh(`chmod ${mode.toString(8)} out; ${TILES} out`)
  expect([startOf(path('out')), statSync(path('out')).mode & 0o777]).toEqual(['PMTiles', mode])
})

it('takes "-" for standard output', () => {
  const { sh, path } = folder(POINT)
  expect([sh(`${TILES} -`).stdout.slice(0, 7), readdirSync(path())]).toEqual(['PMTiles', ['a.wkt']])
})
