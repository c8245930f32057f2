// Every route. The app serves these and no others, and /openapi.json describes them.
import buildId from '../../../build/build-id.js'
import { conversion, inspection } from './files.ts'
import { image } from './image.ts'
import { googleUrl, mapboxUrl } from './map-urls.ts'
import { map, preview, url } from './maps.ts'
import { openApiDocument } from './openapi.ts'
import type { Route } from './route.ts'
import * as shapes from './shapes.ts'
import { tile, tileJson } from './tiles.ts'

export const ROUTES: Route[] = [
  url,
  map,
  preview,
  image,
  googleUrl,
  mapboxUrl,
  conversion('convert', 'The geometry in the format that `to` names', {}),
  conversion('encode', 'As convert, with to=polyline as the default', { to: 'polyline' }),
  conversion('decode', 'As convert, from a polyline to GeoJSON by default', { from: 'polyline', to: 'geojson' }),
  inspection,
  shapes.list,
  shapes.store,
  shapes.download,
  shapes.storeNamed,
  shapes.remove,
  tileJson,
  tile,
  {
    name: 'health',
    summary: 'Liveness',
    methods: ['GET'],
    path: '/health',
    access: 'anyone',
    limiter: 'none',
    replies: { 200: { description: 'It is running', json: 'Health' } },
    act: () => Response.json({ status: 'ok', build: buildId }),
  },
  {
    name: 'openApi',
    summary: 'This document',
    methods: ['GET'],
    path: '/openapi.json',
    access: 'anyone',
    limiter: 'none',
    replies: { 200: { description: 'OpenAPI', types: ['application/json'] } },
    act({ c }) {
      const server = c.req.path.slice(0, -'/openapi.json'.length) || '/'
      return Response.json(openApiDocument(ROUTES, server), { headers: { 'Cache-Control': 'public, max-age=3600' } })
    },
  },
]
