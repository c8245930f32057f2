// `npm start` over real sockets, where faults pass through Wrangler's proxy as well as the Worker.
import { once } from 'node:events'
import { request } from 'node:http'
import { afterAll, expect, it } from 'vitest'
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
