import { toJsonSchema } from '@valibot/to-json-schema'
import type * as v from 'valibot'
import { descriptionOf, type OptionSchemas } from '../../library.ts'
import { LINK_OPTIONS } from '../access/links.ts'
import { REPLY_SCHEMAS } from './reply-schemas.ts'
import type { DeclaredReply, Route } from './route.ts'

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
const PROBLEM = { description: 'An error', content: { 'application/problem+json': reference('Problem') } }
const SECURITY = { anyone: undefined, link: [{}, { token: [] }], token: [{ token: [] }] }

export function openApiDocument(routes: Route[], server: string): object {
  const paths: Record<string, object> = {}
  for (const route of routes) paths[route.path] = { ...paths[route.path], ...operationsOf(route, routes) }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Zetland',
      version: '1',
      description:
        'Shows any geometry as a street map, as vector tiles or as the best static-map URL that fits, and converts it among ' +
        "formats. It stores shapes under ids and names, and answers Google's and Mapbox's static-map URLs.",
      license: { name: 'MIT', identifier: 'MIT' },
    },
    servers: [{ url: server }],
    paths,
    components: {
      schemas: Object.fromEntries(Object.entries(REPLY_SCHEMAS).map(([name, schema]) => [name, jsonSchemaOf(schema)])),
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
    },
  }
}

function operationsOf(route: Route, routes: Route[]): object {
  const { name, summary, methods, path, access, options, replies } = route
  const isCached = 'plan' in route
  const responses = {
    ...Object.fromEntries(
      Object.entries(replies).map(([status, reply]) => [status, responseOf(status, reply, isCached)]),
    ),
    ...(isCached && { 304: UNCHANGED }),
    default: PROBLEM,
  }
  const inPath = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => {
    const schema = /^[zxy]$/.test(name) ? { type: 'integer', minimum: 0 } : TEXT.schema
    return { name, in: 'path', required: true, schema }
  })
  const inQuery = parametersOf({ ...options, ...(access === 'link' && LINK_OPTIONS) })
  const isPathShared = routes.some((other) => other !== route && other.path === path)
  const operations = methods.map((method) => {
    const hasBody = method === 'POST' || method === 'PUT'
    const operation = {
      operationId: method === methods[0] ? name : `${name}OfFile`,
      summary,
      parameters: isPathShared ? inQuery : undefined,
      requestBody: hasBody ? { ...FILE, required: methods.length === 1 } : undefined,
      responses,
      security: SECURITY[access],
    }
    return [method.toLowerCase(), operation]
  })
  return { parameters: isPathShared ? inPath : [...inPath, ...inQuery], ...Object.fromEntries(operations) }
}

function responseOf(status: string, { description, json, types = [] }: DeclaredReply, isCached: boolean): object {
  const content = [
    ...(json ? [['application/json', reference(json)]] : []),
    ...types.map((type) => [type.split(';')[0], {}]),
  ]
  return {
    description,
    content: content.length > 0 ? Object.fromEntries(content) : undefined,
    headers: isCached ? { ...CACHE_HEADERS, ...(status === '302' && { Location: TEXT }) } : undefined,
  }
}

function parametersOf(options: OptionSchemas): object[] {
  return Object.entries(options).map(([name, option]) => ({
    name,
    in: 'query',
    description: descriptionOf(option),
    schema: jsonSchemaOf(option.wrapped),
  }))
}

function jsonSchemaOf(schema: v.GenericSchema): object {
  const { $schema: _dialect, ...rest } = toJsonSchema(schema, { target: 'draft-2020-12', typeMode: 'input' })
  return rest
}

function reference(name: keyof typeof REPLY_SCHEMAS): object {
  return { schema: { $ref: `#/components/schemas/${name}` } }
}
