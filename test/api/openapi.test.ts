// In Node, because the validators compile schemas to code, which workerd forbids.
import { Validator } from '@seriousme/openapi-schema-validator'
import Ajv from 'ajv/dist/2020.js'
import { expect, it } from 'vitest'
import app from '../../src/worker/index.ts'
import { sample } from '../support/corpus.ts'

const document = await (await app.request('/openapi.json')).json()
const ajv = new Ajv({ strict: false, coerceTypes: false }).addSchema(document, 'api')
const ID = 'a'.repeat(32)
const body = 'POINT(1 2)'
const customMetadata = { formatVersion: '1', readOptions: '{}' }
const object = { size: 10, customMetadata, body, arrayBuffer: () => new Response(body).arrayBuffer() }
const SHAPES = {
  put: async () => ({}),
  head: async () => object,
  get: async (key: string) => (key.startsWith('shapes/') ? object : null),
  delete: async () => {},
  list: async ({ prefix }) => ({
    objects: [{ key: prefix + ID, size: 1, uploaded: new Date(), customMetadata: { id: ID } }],
  }),
}
const bindings = { API_TOKEN: 't', SHAPES }

it('is a valid OpenAPI document that lists every route', async () => {
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true })
  // A route takes a file's name whole, so as to explain a wrong extension.
  const pattern = (path: string) => path.replace(/[:{][^/]+/g, '*')
  expect(new Set(Object.keys(document.paths).map(pattern))).toEqual(
    new Set(app.routes.map(({ path }) => pattern(path).replace(/\/$/, ''))),
  )
})

it.each([
  ['POST', '/v1/url?maxLength=900&key=k', sample(), 200],
  ['GET', '/v1/map?geometry=POINT(1+2)', undefined, 302],
  ['POST', '/v1/preview', sample(), 200],
  ['POST', '/v1/image', sample(), 200],
  ['POST', '/v1/convert?to=kml', sample(), 200],
  ['POST', '/v1/convert?to=wkb&binary=true', sample(), 200],
  ['POST', '/v1/encode', sample(), 200],
  ['POST', '/v1/decode', '_ibE_seK', 200],
  ['POST', '/v1/inspect', sample(), 200],
  ['POST', '/v1/inspect', 'id,wkt\n1,SRID=27700;POINT(1 2)\n2,\n', 200],
  ['POST', '/v1/shapes', sample(), 201],
  ['GET', `/v1/shapes/${ID}`, undefined, 200],
  ['GET', `/v1/tiles/${ID}.json?labels=true`, undefined, 200],
  ['GET', `/v1/tiles/${ID}/1/1/0.mvt`, undefined, 200],
  ['GET', `/v1/tiles/${ID}/3/0/0.mvt`, undefined, 204],
  ['DELETE', `/v1/shapes/${ID}`, undefined, 204],
  ['PUT', '/v1/shapes/zones', sample(), 200],
  ['GET', '/v1/shapes', undefined, 200],
  ['POST', '/v1/url?reply=text', sample(), 200],
  ['GET', '/health', undefined, 200],
  ['POST', '/v1/url', 'POINT(1', 422],
  ['POST', '/v1/url?maxLength=9', 'POINT(1 2)', 422],
  ['GET', '/v1/shapes/x', undefined, 404],
])('describes the reply to %s %s', async (method, path, body, status) => {
  const response = await app.request(path, { method, body, headers: { Authorization: 'Bearer t' } }, bindings)
  const route = Object.keys(document.paths).find((each) =>
    new RegExp(`^${each.replace(/{\w+}/g, '\\w+')}(\\?|$)`).test(path),
  )
  const { responses } = document.paths[route][method.toLowerCase()]
  const described = responses[status < 400 ? status : 'default']
  const type = response.headers.get('Content-Type')?.split(';')[0]
  expect([response.status, !type === !described.content, response.headers.has('Cache-Control')]).toEqual([
    status,
    true,
    true,
  ])
  const reference = type && described.content[type].schema?.$ref
  if (reference) expect(ajv.validate(`api${reference}`, await response.json()), ajv.errorsText()).toBe(true)
})

it('lists the bounds and choices that requests are held to', async () => {
  for (const { name, schema } of document.paths['/v1/url'].parameters) {
    const outside = schema.enum ? 'other' : schema.maximum + 1
    if (Number.isNaN(outside)) continue
    expect((await (await app.request(`/v1/url?geometry=POINT(1+2)&${name}=${outside}`)).json()).detail).toContain(
      `${name} is`,
    )
  }
  expect(document.paths['/v1/url'].parameters.find(({ name }) => name === 'maxLength').schema).toMatchObject({
    type: 'integer',
    minimum: 1,
  })
})
