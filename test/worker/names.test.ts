import { env } from 'cloudflare:workers'
import { afterEach, describe, expect, it, vi } from 'vitest'
import namedV1 from '../fixtures/named-shapes-v1.json' with { type: 'json' }
import storedV1 from '../fixtures/stored-shapes-v1.json' with { type: 'json' }
import { call, json, problemOf, store, TOKEN, text } from '../support/call-worker.ts'
import { times } from '../support/random.ts'

afterEach(() => {
  vi.restoreAllMocks()
  vi.useRealTimers()
})

const freshName = () => `zones.${crypto.randomUUID()}`
const put = (name: string, body: BodyInit, init = {}) =>
  call(`/v1/shapes/${name}`, { method: 'PUT', body, headers: TOKEN, ...init })
const remove = (name: string) => call(`/v1/shapes/${name}`, { method: 'DELETE', headers: TOKEN })
const wktOf = (shape: string) => text(`/v1/convert?to=wkt&shape=${shape}`)
const bucketWith = (replaced: object) => ({
  SHAPES: {
    ...Object.fromEntries(
      ['get', 'head', 'put', 'delete', 'list'].map((name) => [name, env.SHAPES[name].bind(env.SHAPES)]),
    ),
    ...replaced,
  },
})

it('works wherever an id does, with the read options that it was stored with', async () => {
  const name = freshName()
  const response = await put(`${name}?axis=latlng&as=points`, '1,2')
  const id = await store('1,2', '?axis=latlng&as=points')
  expect([response.status, await response.json()]).toEqual([201, { id, name, warnings: [] }])
  const routes = ['url', 'map', 'preview', 'image', 'encode', 'decode', 'inspect'].map((route) => `${route}?shape=*`)
  for (const path of [...routes, 'shapes/*', 'tiles/*.json', 'tiles/*/0/0/0.mvt']) {
    const reply = async (shape: string) => {
      const response = await call(`/v1/${path.replace('*', shape)}`)
      return [response.status < 400, response.headers.get('Location'), new Uint8Array(await response.arrayBuffer())]
    }
    expect(await reply(name)).toEqual([true, ...(await reply(id)).slice(1)])
  }
  expect((await json(`/v1/tiles/${name}.json`)).tiles[0]).toContain(`/${id}/`)
})

it('shows new contents under a new ETag, purges the old, and leaves the link by id alone', async () => {
  const name = freshName()
  const { id } = await (await put(name, 'POINT(1 2)')).json()
  const { headers } = await call(`/v1/convert?to=wkt&shape=${name}`)
  const purge = vi.fn(async () => ({ success: true }))
  expect((await put(name, 'POINT(3 4)', { workersCache: { purge } })).status).toBe(200)
  expect(headers.get('Cache-Tag')?.split(',')).toEqual([`zetland-shape-${id}`, ...purge.mock.calls[0][0].tags])
  const again = await call(`/v1/convert?to=wkt&shape=${name}`, { headers: { 'If-None-Match': headers.get('ETag') } })
  expect([await again.text(), await wktOf(id)]).toEqual(['POINT(3 4)', 'POINT(1 2)'])
})

it("shows another isolate's change within a minute, through Workers Cache and a browser in turn", async () => {
  const name = freshName()
  await put(name, 'POINT(1 2)')
  const lifetimes = []
  for (const path of [`image?shape=${name}`, `map?shape=${name}`, `tiles/${name}.json`, `tiles/${name}/0/0/0.mvt`])
    lifetimes.push(Number(/max-age=(\d+)/.exec((await call(`/v1/${path}`)).headers.get('Cache-Control'))[1]))
  await env.SHAPES.put(`names/${name}`, '', { customMetadata: { formatVersion: '1', id: await store('POINT(5 6)') } })
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + (60 - 2 * Math.max(...lifetimes)) * 1000 })
  expect(await wktOf(name)).toBe('POINT(5 6)')
})

it('keeps the old contents when a PUT fails, is cut short, or has no token', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
  const name = freshName()
  await put(name, 'POINT(1 2)')
  const failingOn = (prefix: string) => ({
    bindings: bucketWith({
      put: (key: string, ...rest) =>
        key.startsWith(prefix) ? Promise.reject(new Error('down')) : env.SHAPES.put(key, ...rest),
    }),
  })
  const replies = await Promise.all([
    put(name, 'POINT(3'),
    put(name, 'POINT(3 4)', { headers: { ...TOKEN, 'Content-Length': '99' } }),
    put(name, 'POINT(3 4)', { headers: {} }),
    put(name, `POINT(3 0.${Date.now()})`, failingOn('shapes/')),
    put(name, 'POINT(3 4)', failingOn('names/')),
  ])
  expect([replies.map(({ status }) => status), await wktOf(name)]).toEqual([[422, 400, 401, 503, 503], 'POINT(1 2)'])
})

it('lets one of two PUTs at once win whole, though R2 refuses the second write at first', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
  const name = freshName()
  let writes = 0
  const bindings = bucketWith({
    put: (key: string, ...rest) =>
      key.startsWith('names/') && ++writes === 2 ? Promise.reject(new Error('Too many')) : env.SHAPES.put(key, ...rest),
  })
  const replies = await Promise.all([
    put(`${name}?axis=latlng&as=points`, '1,2', { bindings }),
    put(`${name}?axis=lnglat&as=points`, '3,4', { bindings }),
  ])
  expect([replies.map(({ ok }) => ok), writes]).toEqual([[true, true], 3])
  expect(['POINT(2 1)', 'POINT(3 4)']).toContain(await wktOf(name))
})

it.each(['a'.repeat(32), 'A0'.repeat(16), 'x'.repeat(65), '.hidden', 'a%2Fb', 'a%20b', 'a%22', 'caf%C3%A9'])(
  'refuses the name %s',
  async (name) => {
    expect(await problemOf(await put(name, 'POINT(1 2)'))).toMatchObject({ status: 400, code: 'bad-option' })
  },
)

it('deletes a name and leaves its shape, or a shape and so what its name shows', async () => {
  const [name, other] = [freshName(), freshName()]
  const { id } = await (await put(name, 'POINT(7 8)')).json()
  await put(other, 'POINT(7 8)')
  const statuses = () =>
    Promise.all([name, other, id].map(async (shape) => (await call(`/v1/encode?shape=${shape}`)).status))
  expect(await statuses()).toEqual([200, 200, 200])
  expect([(await remove(name)).status, await statuses()]).toEqual([204, [404, 200, 200]])
  expect([(await remove(id)).status, await statuses()]).toEqual([204, [404, 404, 404]])
})

it('counts a guess at a name against the rate limit before it is looked up, and a request only once', async () => {
  const name = freshName()
  await put(name, `POINT(1 0.${Date.now()})`)
  const ask = async (shape: string, success: boolean) => {
    const limit = vi.fn(async () => ({ success }))
    const { status } = await call(`/v1/encode?shape=${shape}`, {
      bindings: { RATE_LIMIT: 'on', MISS_LIMITER: { limit } },
    })
    return `${status} ${limit.mock.calls.length}`
  }
  expect([await ask('guess', true), await ask(name, false), await ask(name, true), await ask(name, false)]).toEqual([
    '404 1',
    '429 1',
    '200 1',
    '200 0',
  ])
})

it.each([2, 5, 1000])('lists every name and id once, in pages of %i that R2 may cut short', async (limit) => {
  const named = await Promise.all(times(5, async (x) => (await put(freshName(), `POINT(${x} 9)`)).json()))
  await call(`/v1/tiles/${named[0].id}.json`)
  const bindings = bucketWith({
    list: (options) => env.SHAPES.list({ ...options, limit: Math.min(options.limit, 40) }),
  })
  const [names, shapes] = [[], []]
  for (let query = ''; query !== undefined; ) {
    const page = await json(`/v1/shapes?limit=${limit}${query}`, { headers: TOKEN, bindings })
    expect(page.names.length + page.shapes.length).toBeLessThanOrEqual(limit)
    names.push(...page.names)
    shapes.push(...page.shapes)
    query = page.cursor && `&cursor=${encodeURIComponent(page.cursor)}`
  }
  const keys = (await env.SHAPES.list()).objects.map(({ key }) => key).filter((key) => /^(names|shapes)\//.test(key))
  expect([...names.map(({ name }) => `names/${name}`), ...shapes.map(({ id }) => `shapes/${id}`)]).toEqual(keys)
  expect(names).toEqual(expect.arrayContaining(named.map(({ id, name }) => ({ id, name }))))
  expect(shapes).toContainEqual({ id: named[0].id, bytes: 10, stored: expect.stringMatching(/^20.*Z$/) })
})

it('lists only for the token, and only from a cursor that it gave', async () => {
  expect([
    (await call('/v1/shapes')).status,
    (await call('/v1/shapes?cursor=tiles/', { headers: TOKEN })).status,
  ]).toEqual([401, 400])
})

// This fixture is what users have in their buckets. It must never change.
describe.each(namedV1)('format version 1: $key', ({ key, customMetadata }) => {
  const name = key.replace('names/', '')
  const shape = storedV1.find((each) => each.key === `shapes/${customMetadata.id}`)
  const bytes = Uint8Array.from(atob(shape.base64), (char) => char.charCodeAt(0))

  it('opens', async () => {
    await env.SHAPES.put(shape.key, bytes, { customMetadata: shape.customMetadata })
    await env.SHAPES.put(key, '', { customMetadata })
    expect(await wktOf(name)).toBe(shape.wkt)
  })

  it('is what naming writes', async () => {
    await env.SHAPES.delete(key)
    await put(`${name}?${new URLSearchParams(JSON.parse(shape.customMetadata.readOptions))}`, bytes)
    const object = await env.SHAPES.head(key)
    expect([object.size, object.customMetadata]).toEqual([0, customMetadata])
  })
})
