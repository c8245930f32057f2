import { toJsonSchema } from '@valibot/to-json-schema'
import * as v from 'valibot'
import { CONTENT_TYPES, type OptionSchemas, READ_OPTIONS } from '../library.ts'
import { GEOMETRY_ROUTES, type GeometryRoute } from './geometry-routes.ts'
import { REPLY_SCHEMAS } from './reply-schemas.ts'
import { TILE_ROUTE_OPTIONS, TILE_TYPE } from './tile-routes.ts'

const TEXT = { schema: { type: 'string' } }
const CACHE_HEADERS = {
  ETag: TEXT,
  'X-Cache': { schema: { enum: ['HIT', 'MISS'] } },
  'X-Warnings': { ...TEXT, description: 'What was dropped or repaired, as a JSON array of strings.' },
}
const FILE = {
  description: 'The file as it is, whatever the Content-Type, or as the one file of a form. It may be gzipped.',
  content: {
    'application/octet-stream': {},
    'multipart/form-data': {
      schema: { type: 'object', properties: { file: { contentMediaType: 'application/octet-stream' } } },
    },
  },
}
const UNCHANGED = { description: 'Unchanged since the ETag in If-None-Match' }
const WITH_TOKEN = [{ token: [] }]

export function openApiDocument(server: string): object {
  const geometryPaths = Object.entries(GEOMETRY_ROUTES).map(([name, route]) => [
    `/v1/${name}`,
    geometryPath(name, route),
  ])
  return {
    openapi: '3.1.0',
    info: {
      title: 'Zetland',
      version: '1',
      description: 'Geometry in, the best map that a URL can hold out.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    servers: [{ url: server }],
    paths: {
      ...Object.fromEntries(geometryPaths),
      '/v1/shapes': {
        post: {
          ...operation('storeShape', 'Stores a file with its read options', { 201: json('StoredShape') }),
          ...{ parameters: parametersOf(READ_OPTIONS), requestBody: { ...FILE, required: true }, security: WITH_TOKEN },
        },
      },
      '/v1/shapes/{id}': {
        parameters: [{ name: 'id', in: 'path', required: true, ...TEXT }],
        get: operation('downloadShape', 'The stored bytes', {
          200: { description: 'The file', content: { 'application/octet-stream': {} } },
        }),
        delete: {
          ...operation('deleteShape', 'Removes a stored shape', { 204: { description: 'It is gone' } }),
          security: WITH_TOKEN,
        },
      },
      ...tilePaths(),
      '/health': { get: operation('health', 'Liveness', { 200: json('Health') }) },
      '/openapi.json': {
        get: operation('openApi', 'This document', {
          200: { description: 'OpenAPI', content: { 'application/json': {} } },
        }),
      },
    },
    components: {
      schemas: Object.fromEntries(Object.entries(REPLY_SCHEMAS).map(([name, schema]) => [name, jsonSchemaOf(schema)])),
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
    },
  }
}

function geometryPath(name: string, { summary, options, reply }: GeometryRoute): object {
  const success = {
    url: json('MapUrl'),
    inspection: json('Inspection'),
    redirect: { description: 'The map is at Location' },
    svg: { description: 'The picture', content: { 'image/svg+xml': {} } },
    png: { description: 'The map', content: { 'image/png': {} } },
    file: {
      description: 'The converted file',
      content: Object.fromEntries(CONTENT_TYPES.map((type) => [type.split(';')[0], {}])),
    },
  }[reply]
  const responses = {
    [reply === 'redirect' ? 302 : 200]: {
      ...success,
      headers: { ...CACHE_HEADERS, ...(reply === 'redirect' && { Location: TEXT }) },
    },
    304: UNCHANGED,
  }
  const security = [{}, ...WITH_TOKEN]
  return {
    parameters: parametersOf(options),
    get: { ...operation(name, summary, responses), security },
    post: { ...operation(`${name}OfFile`, summary, responses), security, requestBody: FILE },
  }
}

function tilePaths(): object {
  const inPath = (name: string, schema: object): object => ({ name, in: 'path', required: true, schema })
  const parameters = [inPath('id', TEXT.schema), ...parametersOf(TILE_ROUTE_OPTIONS)]
  const tile = { description: 'A Mapbox Vector Tile', content: { [TILE_TYPE]: {} }, headers: CACHE_HEADERS }
  return {
    '/v1/tiles/{id}.json': {
      parameters,
      get: operation('tileJson', "TileJSON for a stored shape's vector tiles", {
        200: { ...json('TileJson'), headers: CACHE_HEADERS },
        304: UNCHANGED,
      }),
    },
    '/v1/tiles/{id}/{z}/{x}/{y}.mvt': {
      parameters: [...parameters, ...['z', 'x', 'y'].map((name) => inPath(name, { type: 'integer', minimum: 0 }))],
      get: operation('tile', 'One vector tile of a stored shape', {
        200: tile,
        204: { description: 'Nothing shows in this tile', headers: CACHE_HEADERS },
        304: UNCHANGED,
      }),
    },
  }
}

function operation(operationId: string, summary: string, responses: object): object {
  const problem = { description: 'An error', content: { 'application/problem+json': reference('Problem') } }
  return { operationId, summary, responses: { ...responses, default: problem } }
}

function parametersOf(options: OptionSchemas): object[] {
  return Object.entries(options).map(([name, { wrapped }]) => ({
    name,
    in: 'query',
    description: v.getDescription(wrapped),
    schema: jsonSchemaOf(wrapped),
  }))
}

function jsonSchemaOf(schema: v.GenericSchema): object {
  const { $schema: _dialect, ...rest } = toJsonSchema(schema, { target: 'draft-2020-12', typeMode: 'input' })
  return rest
}

function json(name: keyof typeof REPLY_SCHEMAS): object {
  return { description: name, content: { 'application/json': reference(name) } }
}

function reference(name: keyof typeof REPLY_SCHEMAS): object {
  return { schema: { $ref: `#/components/schemas/${name}` } }
}
