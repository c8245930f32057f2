// A URL for each feature, joined tables, and numbers in tiles.
import { env } from 'cloudflare:workers'
import { describe, expect, it } from 'vitest'
import { signMapUrl, staticMapUrl, staticMapUrls } from '../../src/index.ts'
import { Lease, MAX_BODY_BYTES } from '../../src/worker/isolate/memory.ts'
import { call, json, problemOf, store, TOKEN, text } from '../support/call-worker.ts'
import { times } from '../support/random.ts'
import { coast, collection, feature, polygon } from '../support/shapes.ts'
import { decode } from '../support/tiles.ts'

const linesOf = async (path: string, init = {}) =>
  (await text(path, init))
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
const points = (count: number) => `name,lon,lat\n${times(count, (at) => `A,${at / 1000},1`).join('\n')}`

describe('each=true', () => {
  const body = JSON.stringify(
    collection([
      { ...feature(polygon(coast(900)), { name: 'Line\nbreak' }), id: 'a' },
      feature(null, { name: 'Empty' }),
      feature(polygon(coast(700, { x: 30 }))),
    ]),
  )

  it("gives the library's results, and a bad feature's error, a line each", async () => {
    const [first, bad, last] = staticMapUrls(body, { maxLength: 900, key: 'a&b', overlay: 'POINT(1 2)' })
    const path = '/v1/url?each=true&maxLength=900&key=a%26b&overlay=POINT(1+2)'
    const expected = [first, bad, last].map((result) =>
      result.url ? result : { ...result, error: { code: result.error.code, detail: result.error.message } },
    )
    expect(await linesOf(path, { body })).toEqual(expected)
    expect(await linesOf(`${path}&feature=2`, { body })).toEqual([last])
    expect((await linesOf('/v1/url?each', { body }))[1]).toMatchObject({
      index: 1,
      properties: { name: 'Empty' },
      error: { code: 'nothing-to-draw' },
    })
    const { headers, body: unread } = await call(path, { body })
    await unread.cancel()
    expect([headers.get('Content-Type'), headers.get('Cache-Control')]).toEqual(['application/x-ndjson', 'no-store'])
  })

  it("signs each URL with the operator's key, for a stranger only where it shows the feature", async () => {
    const bindings = { GOOGLE_KEY: 'operators-key', GOOGLE_SIGNING_SECRET: 'c2VjcmV0' }
    const file = 'name,lon,lat\nA,1,2\nB,100,40'
    const query = '/v1/url?each=true&center=1,2&zoom=9'
    const path = `${query}&shape=${await store(file)}`
    const [shown, hidden] = await linesOf(path, { bindings })
    const { url } = staticMapUrl('POINT(1 2)', { center: '1,2', zoom: 9, key: 'operators-key' })
    expect([shown.url, shown.length, hidden.url, hidden.error.code]).toEqual([
      await signMapUrl(url, 'c2VjcmV0'),
      shown.url.length,
      undefined,
      'forbidden',
    ])
    expect((await linesOf(path, { bindings, headers: TOKEN }))[1].url).toContain('operators-key')
    expect(await text(query, { body: file, bindings })).not.toContain('operators-key')
    expect((await call(path, { bindings: { ...bindings, LINK_SECRET: 's' } })).status).toBe(403)
  })

  it('streams several at once, and gives the memory back when their callers stop reading', async () => {
    const replies = await Promise.all(times(3, () => call('/v1/url?each=true', { body: points(5000) })))
    const lease = new Lease()
    expect(lease.tryResize(MAX_BODY_BYTES)).toBe(false)
    for (const { body } of replies) {
      const reader = body.getReader()
      expect(JSON.parse(new TextDecoder().decode((await reader.read()).value)).index).toBe(0)
      await reader.cancel()
    }
    expect(lease.tryResize(MAX_BODY_BYTES)).toBe(true)
    lease.release()
  })

  it.each([
    ['', points(10_001), 'too-many-features'],
    [`&overlay=${encodeURIComponent(JSON.stringify(polygon(coast(300))))}`, points(2000), 'too-many-features'],
    ['&reply=text', points(1), 'bad-option'],
    ['', 'POINT(1', 'syntax-error'],
  ])('refuses before the first line: case %#', async (query, body, code) => {
    expect((await problemOf(await call(`/v1/url?each=true${query}`, { body }))).code).toBe(code)
  })
})

describe('join', async () => {
  const shape = await store('name,wkt\nAyr,POINT(1 2)\nElgin,POINT(3 4)\n')
  const path = `/v1/convert?to=geojson&shape=${shape}&joinOn=name,town&numeric=auto`
  const salesOf = async (response: Response) =>
    (await response.json()).features.map(({ properties }) => properties.sales)

  it('takes the table from join=, or from a body beside shape=, and caches each table apart', async () => {
    const table = 'town,sales\nayr,5\nElgin,7\nWick,9\n'
    const [inQuery, posted] = [
      await call(`${path}&join=${encodeURIComponent(table)}`),
      await call(path, { body: table }),
    ]
    expect([await salesOf(inQuery), await salesOf(posted)]).toEqual([
      [5, 7],
      [5, 7],
    ])
    expect(JSON.parse(posted.headers.get('X-Warnings'))).toEqual([expect.stringContaining('"Wick"')])
    const [same, other] = [await call(path, { body: table }), await call(path, { body: 'town,sales\nAyr,1\nElgin,2' })]
    expect([same.headers.get('X-Cache'), await salesOf(other)]).toEqual(['HIT', [1, 2]])
  })

  it('still counts as showing the shape, and works on a picture', async () => {
    const init = { body: 'town,sales\nAyr,1\nElgin,2', bindings: { GOOGLE_KEY: 'operators-key' } }
    expect((await json(`/v1/url?shape=${shape}&joinOn=name,town`, init)).url).toContain('operators-key')
    expect((await call(`/v1/image?shape=${shape}&joinOn=name,town&fillBy=sales`, init)).status).toBe(200)
  })

  it('refuses a body that is not plainly the table, or is too large, and a long table to store', async () => {
    const replies = [
      await call(`/v1/encode?shape=${shape}`, { body: 'town\nAyr' }),
      await call(`${path}&join=town`, { body: 'town\nAyr' }),
      await call(path, { body: `town\n${'Ayr\n'.repeat(1_400_000)}` }),
      await call(`/v1/shapes?joinOn=name&join=name${'%0AAyr'.repeat(500)}`, {
        body: 'name,wkt\nAyr,POINT(1 2)',
        headers: TOKEN,
      }),
    ]
    expect(await Promise.all(replies.map(async (reply) => (await problemOf(reply)).code))).toEqual([
      'bad-option',
      'bad-option',
      'too-large',
      'bad-option',
    ])
  })
})

describe('numeric, in tiles', () => {
  const file = (name: string) => `name,fips,pop,area,wkt\n${name},06001,1682,7,POINT(1 2)\n`
  const propertiesOf = async (id: string, query: string) => {
    const { tiles, vector_layers } = await json(`/v1/tiles/${id}.json${query}`)
    const response = await call(tiles[0].replace('https://zetland.test', '').replace('{z}/{x}/{y}', '0/0/0'))
    const { fips, pop, area } = decode(new Uint8Array(await response.arrayBuffer()))[0].properties
    return [fips, pop, area, vector_layers[0].fields.pop]
  }

  it('reads numbers as the request says, or else as the shape was stored', async () => {
    const id = await store(file('A'))
    expect(await propertiesOf(id, '?numeric=auto')).toEqual(['06001', 1682, 7, 'Number'])
    expect(await propertiesOf(id, '')).toEqual(['06001', '1682', '7', 'String'])
    expect(await propertiesOf(id, '?numeric=area')).toEqual(['06001', '1682', 7, 'String'])
    expect(await propertiesOf(await store(file('A'), '?numeric=pop'), '')).toEqual(['06001', 1682, '7', 'Number'])
    expect((await problemOf(await call(`/v1/tiles/${id}.json?numeric=nope`))).detail).toContain('"nope"')
  })

  it('keeps a bounded number of objects for any lists of columns, and deletes them with the shape', async () => {
    const id = await store(file('B'))
    for (let count = 1; count <= 24; count++) {
      const name = count % 2 ? 'pop' : 'area'
      const [, pop] = await propertiesOf(id, `?numeric=${times(count, () => name)}`)
      expect(pop).toBe(count % 2 ? 1682 : '1682')
    }
    const count = async () => (await env.SHAPES.list({ prefix: `tiles/${id}` })).objects.length
    expect(await count()).toBeLessThanOrEqual(16)
    await call(`/v1/shapes/${id}`, { method: 'DELETE', headers: TOKEN })
    expect(await count()).toBe(0)
  })

  it('counts preparing for a new list against the stricter limit', async () => {
    const bindings = { RATE_LIMIT: 'on', MISS_LIMITER: { limit: async () => ({ success: false }) } }
    expect((await call(`/v1/tiles/${await store(file('C'))}.json?numeric=pop`, { bindings })).status).toBe(429)
  })
})
