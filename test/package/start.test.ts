// `npm start` over real sockets, where faults pass through Wrangler's proxy as well as the Worker.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { get, request } from 'node:http'
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, expect, it } from 'vitest'
import { sample } from '../support/corpus.ts'
import { example } from '../support/docs.ts'
import { workspace } from '../support/gdal.ts'
import { pixelsOf } from '../support/pixels.ts'
import { times } from '../support/random.ts'
import { decode } from '../support/tiles.ts'
import { serve } from '../support/wrangler.ts'

const MB = 1024 * 1024
let server = await serve('npm', ['start', '--'])
afterAll(() => server.stop())

const convert = async (body: string) =>
  (await fetch(`${server.origin}/v1/convert?to=wkt`, { method: 'POST', body })).text()

it('answers 413 to a chunked body past the limit, and serves the next request', async () => {
  const upload = request(`${server.origin}/v1/url`, { method: 'POST' })
  for (let sent = 0; sent < 30; sent++) upload.write(Buffer.alloc(MB, ' '))
  upload.end()
  const [response] = await once(upload, 'response')
  response.resume()
  expect([response.statusCode, await convert('point (1 2)')]).toEqual([413, 'POINT(1 2)'])
})

it('outlives a client that disconnects mid-upload', async () => {
  const upload = request(`${server.origin}/v1/url`, { method: 'POST', headers: { 'Content-Length': 20 * MB } })
  upload.on('error', () => {})
  await new Promise((resolve) => upload.write(Buffer.alloc(10 * MB, ' '), resolve))
  upload.destroy()
  // As large, so that it needs the memory that the lost upload held.
  expect(await convert(`point (3 4)${' '.repeat(20 * MB)}`)).toBe('POINT(3 4)')
})

it('answers small and large POSTs at once while slow uploads are open', async () => {
  const slow = [...times(8, () => MB), 25 * MB].map((declared) => {
    const upload = request(`${server.origin}/v1/url`, { method: 'POST', headers: { 'Content-Length': declared } })
    return upload.on('error', () => {})
  })
  await Promise.all(slow.map((upload) => new Promise((resolve) => upload.write(' '.repeat(2000), resolve))))
  await new Promise((resolve) => setTimeout(resolve, 1000))
  const start = Date.now()
  const replies = [await convert('point (5 6)'), await convert(`point (7 8)${' '.repeat(2 * MB)}`)]
  const waited = Date.now() - start
  for (const upload of slow) upload.destroy()
  expect(replies).toEqual(['POINT(5 6)', 'POINT(7 8)'])
  // Any that had to wait for the slow uploads to time out would take 8 seconds.
  expect(waited).toBeLessThan(4000)
})

it("sends a redirect that Node's fetch and http.get can read, with Google's default budget", async () => {
  const headers = { Authorization: 'Bearer dev' }
  const { id } = await (await fetch(`${server.origin}/v1/shapes`, { method: 'POST', body: sample(), headers })).json()
  const link = `${server.origin}/v1/map?shape=${id}&key=KEY`
  const fetched = await fetch(link, { redirect: 'manual' })
  const [got] = await once(get(link), 'response')
  got.resume()
  expect([fetched.status, got.statusCode, got.headers.location]).toEqual([302, 302, fetched.headers.get('Location')])
  expect(got.headers.location.length).toBeGreaterThan(13_000)
  expect(`HTTP/1.1 302 Found\r\n${got.rawHeaders.join('\r\n')}\r\n\r\n`.length).toBeLessThan(15_000)
  await fetch(`${server.origin}/v1/shapes/${id}`, { method: 'DELETE', headers })
})

it('keeps an acknowledged shape across a restart', async () => {
  const [body, headers] = ['LINESTRING(1 2, 3 4)', { Authorization: 'Bearer dev' }]
  const { id } = await (await fetch(`${server.origin}/v1/shapes`, { method: 'POST', body, headers })).json()
  await server.stop()
  server = await serve('npm', ['start', '--'])
  const address = `${server.origin}/v1/shapes/${id}`
  expect(await (await fetch(address)).text()).toBe(body)
  // So that the next run has to store it again.
  expect((await fetch(address, { method: 'DELETE', headers })).status).toBe(204)
})

it('builds a script that is all Latin-1, and under 3 MB gzipped', () => {
  const { path } = workspace()
  execFileSync('wrangler', ['deploy', '--dry-run', '--outdir', path('')], { stdio: 'pipe' })
  const files = readdirSync(path('')).filter((name) => /\.(js|wasm)$/.test(name))
  expect(files.reduce((sum, name) => sum + gzipSync(readFileSync(path(name))).length, 0)).toBeLessThan(3e6)
  expect(readFileSync(path('main.js'), 'utf8').match(/.{0,20}[\u0100-\uffff]/g)).toBeNull()
})

it("runs the README's examples, and saves the picture that it shows", async () => {
  const { path } = workspace()
  symlinkSync(resolve('samples'), path('samples'))
  const run = (route: string) =>
    execFileSync(
      'bash',
      ['-ec', example('README.md', route).replaceAll('localhost:8787', new URL(server.origin).host)],
      { cwd: path(''), encoding: 'utf8', stdio: 'pipe' },
    )
  run('/v1/image')
  const [saved, shown] = [path('map.png'), 'docs/streets.png'].map((file) =>
    Buffer.from(pixelsOf(readFileSync(file)).rgba),
  )
  expect(saved.equals(shown)).toBe(true)
  expect(JSON.parse(run('/v1/url')).length).toBeLessThanOrEqual(2083)
  run('/maps/api/staticmap')
  expect(pixelsOf(readFileSync(path('map.png')))).toMatchObject({ width: 600, height: 400 })
  const [, tileJson, viewer] = /^({.*})(http.*)/.exec(run('/v1/tiles'))
  expect(await (await fetch(viewer)).text()).toContain('Zetland viewer')
  // Only over a socket does the runtime compress.
  const tile = await fetch(JSON.parse(tileJson).tiles[0].replace('{z}/{x}/{y}', '7/63/36'))
  expect([tile.headers.get('Content-Encoding'), decode(await tile.bytes()).length > 0]).toEqual(['gzip', true])
})
