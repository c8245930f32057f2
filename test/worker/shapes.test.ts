import { env } from 'cloudflare:workers'
import { describe, expect, it } from 'vitest'
import storedV1 from '../fixtures/stored-shapes-v1.json' with { type: 'json' }
import { call, freshShape, json, problemOf, store, TOKEN, text } from '../support/call-worker.ts'

describe('stored shapes', () => {
  it('have one id for the same bytes and options, and another for any other', async () => {
    const ids = [
      await store('1,2', '?axis=latlng&as=points'),
      await store('1,2', '?as=POINTS&axis=latlng'),
      await store('1,2', '?axis=lnglat&as=points'),
      await store('1,3', '?axis=latlng&as=points'),
    ]
    expect([ids[0] === ids[1], new Set(ids).size]).toEqual([true, 3])
    expect(await text(`/v1/convert?to=wkt&shape=${ids[0]}`)).toBe('POINT(2 1)')
  })

  it('work on every route, with feature=', async () => {
    const shape = await store('name,wkt\nA,POINT(1 2)\nB,POINT(3 4)\n')
    for (const route of ['url?', 'map?', 'preview?', 'convert?to=wkt&', 'encode?', 'decode?', 'inspect?']) {
      expect([route, (await call(`/v1/${route}shape=${shape}&feature=B`)).status]).toEqual([
        route,
        route === 'map?' ? 302 : 200,
      ])
    }
    expect((await json(`/v1/decode?shape=${shape}&feature=B`)).geometry.coordinates).toEqual([3, 4])
  })

  it('come back byte for byte as a download, until deleted', async () => {
    const bytes = Uint8Array.of(0xff, 0xfe, ...[...'POINT(5 6)'].flatMap((char) => [char.charCodeAt(0), 0]))
    const id = await store(bytes)
    const download = await call(`/v1/shapes/${id}`)
    expect([new Uint8Array(await download.arrayBuffer()), download.headers.get('Content-Disposition')]).toEqual([
      bytes,
      `attachment; filename="${id}"`,
    ])
    expect((await call(`/v1/shapes/${id}`, { method: 'DELETE', headers: TOKEN })).status).toBe(204)
    for (const path of [`/v1/shapes/${id}`, `/v1/url?shape=${id}`, '/v1/url?shape=../other']) {
      expect(await problemOf(await call(path))).toMatchObject({ status: 404, code: 'shape-not-found' })
    }
  })

  it('are not stored unless they read', async () => {
    const count = async () => (await env.SHAPES.list()).objects.length
    const before = await count()
    expect([(await call('/v1/shapes', { body: 'POINT(1', headers: TOKEN })).status, await count()]).toEqual([
      422,
      before,
    ])
  })

  it('are all that is missing without the bucket', async () => {
    const bindings = { SHAPES: undefined }
    expect((await call('/v1/url', { body: freshShape(), bindings })).status).toBe(200)
    expect(await problemOf(await call('/v1/shapes', { body: 'POINT(1 2)', headers: TOKEN, bindings }))).toMatchObject({
      code: 'storage-not-configured',
    })
  })
})

// This fixture is what users have in their buckets. It must never change.
describe.each(storedV1)('format version 1: $wkt', ({ key, customMetadata, base64, wkt }) => {
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))
  const id = key.replace('shapes/', '')

  it('opens', async () => {
    await env.SHAPES.put(key, bytes, { customMetadata })
    expect(await text(`/v1/convert?to=wkt&shape=${id}`)).toBe(wkt)
  })

  it('is what storing writes', async () => {
    await env.SHAPES.delete(key)
    expect(await store(bytes, `?${new URLSearchParams(JSON.parse(customMetadata.readOptions))}`)).toBe(id)
    expect((await env.SHAPES.head(key)).customMetadata).toEqual(customMetadata)
  })
})

it('says that a download and a deletion ignore their query', async () => {
  const path = `/v1/shapes/${await store('POINT(71 17)')}`
  expect((await call(`${path}?v=2`)).headers.get('X-Warnings')).toBe(null)
  for (const [method, status, body] of [
    ['GET', 200, 'POINT(71 17)'],
    ['DELETE', 204, ''],
  ]) {
    const response = await call(`${path}?feature=0&v=2`, { method, headers: TOKEN })
    expect([
      response.status,
      new TextDecoder().decode(await response.arrayBuffer()),
      JSON.parse(response.headers.get('X-Warnings')),
    ]).toEqual([status, body, ['Ignored "feature", as this route has no options.']])
  }
})
