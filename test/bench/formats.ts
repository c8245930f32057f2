// Whether each format's time and memory are linear: per point, at 100,000 and at 1,000,000 points.
// The format is named, as a flexible polyline with no digit in it is otherwise tried both ways.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { type Model, read, write } from '../../src/index.ts'
import { coast, line } from '../support/shapes.ts'
import { brief, printTable, race } from './timing.ts'

const FILE = 'build/bench-input'
export const FORMATS = [
  'wkt',
  'geojson',
  'esri',
  'polyline',
  'geojson-polyline',
  'flexpolyline',
  'wkb',
  'kml',
  'gpx',
  'csv',
] as const

// Run again as a child, for a peak of memory that no earlier work has raised. Linux only.
if (import.meta.main) {
  const status = (field: string) =>
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))?.[1])
  const bytes = readFileSync(FILE)
  read('POINT(1 2)')
  writeFileSync('/proc/self/clear_refs', '5')
  const before = status('VmRSS')
  read(bytes, { as: 'line', from: process.argv[2] as never })
  console.log((status('VmHWM') - before) * 1024)
}

const lines = new Map<string, { ring: number[][]; model: Model }>()

function lineOf(points: number, isCoarse: boolean) {
  const key = `${points} ${isCoarse}`
  if (!lines.has(key)) {
    const ring = coast(points, isCoarse ? { radius: 2, x: 5, y: 5, digits: 0 } : { radius: 5 })
    lines.set(key, { ring, model: read(line(ring)) })
  }
  return lines.get(key)
}

function measure(format: (typeof FORMATS)[number], points: number) {
  // GPX is so long-winded that a million points fit in 25 MB only as whole degrees.
  const { ring, model } = lineOf(points, format === 'gpx')
  const written = () => (format === 'wkb' ? write(model, format, { binary: true }) : write(model, format))
  const bytes = Buffer.from(format === 'csv' ? `lon,lat\n${ring.join('\n')}` : (written() as string))
  const times = race({ read: () => read(bytes, { as: 'line', from: format }), write: written })
  writeFileSync(FILE, bytes)
  const peak = Number(execFileSync(process.execPath, ['--max-semi-space-size=2', import.meta.filename, format]))
  rmSync(FILE)
  return [times.read * 1e6, times.write * 1e6, peak].map((total) => brief(total / points))
}

export function reportFormats(formats: (typeof FORMATS)[number][]) {
  if (formats.length === 0) return
  console.log('For each point, at 100,000 points and at 1,000,000\n')
  printTable(
    formats.map((format) => {
      const [small, large] = [1e5, 1e6].map((points) => measure(format, points))
      const [reading, writing, memory] = small.map((value, at) => `${value}, ${large[at]}`)
      return { format, 'ns to read': reading, 'ns to write': writing, 'peak bytes to read': memory }
    }),
  )
}
