import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import type { Random } from './random.ts'
import { randomGeometry } from './random-geometry.ts'

/** A folder for one test, with these files in it, and a way to run a command there. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'zetland-'))
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content)
  const run = (command: string, input?: string) => {
    const [name, ...args] = command.split(' ')
    return execFileSync(name, args, { cwd, input, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1e9 })
  }
  const features = (source: string) => JSON.parse(run(`ogr2ogr -f GeoJSON /vsistdout/ ${source}`)).features
  return { path: (name: string) => join(cwd, name), run, features }
}

export const TYPES = ['Point', 'MultiPoint', 'LineString', 'MultiLineString', 'Polygon', 'MultiPolygon']

/** GDAL's layers are mostly of one type. */
export function geometryOfType(random: Random, type: string, hasZ: boolean) {
  const geometry = randomGeometry(random, [type.replace('Multi', '')], hasZ)
  return geometry.type === type ? geometry : geometryOfType(random, type, hasZ)
}
