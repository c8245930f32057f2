// Calls the app inside workerd, with the real local bindings unless a test replaces one.
import { createExecutionContext, waitOnExecutionContext } from 'cloudflare:test'
import { env } from 'cloudflare:workers'
import app from '../../src/worker/index.ts'
import { coast, polygon } from './shapes.ts'

export const TOKEN = { Authorization: 'Bearer test-token' }

type Call = RequestInit & { bindings?: object; workersCache?: object }

export async function call(path: string, { bindings = {}, workersCache, ...init }: Call = {}) {
  const context = createExecutionContext()
  // Local workerd has no Workers Cache.
  if (workersCache) Object.defineProperty(context, 'cache', { value: workersCache })
  const request = new Request(`https://zetland.test${path}`, {
    method: init.body === undefined ? 'GET' : 'POST',
    ...init,
  })
  const response = await app.fetch(
    request,
    { ...env, API_TOKEN: 'test-token', RATE_LIMIT: 'off', ...bindings },
    context,
  )
  await waitOnExecutionContext(context)
  return response
}

export const json = async (path: string, init = {}) => (await call(path, init)).json()
export const text = async (path: string, init = {}) => (await call(path, init)).text()
export const store = async (body: BodyInit, query = '') =>
  (await json(`/v1/shapes${query}`, { body, headers: TOKEN })).id

export async function problemOf(response: Response) {
  const { headers, status } = response
  const problem = await response.json()
  const isProper =
    headers.get('Content-Type') === 'application/problem+json' && headers.get('Cache-Control') === 'no-store'
  if (!isProper || problem.status !== status || headers.get('Access-Control-Allow-Origin') !== '*')
    throw new Error(`Not a proper problem: ${status}`)
  return problem
}

let seed = 0
/** One that no cache has seen. */
export const freshShape = (points = 1500) =>
  JSON.stringify(polygon(coast(points, { seed: ++seed, x: (Date.now() % 1000) / 10 })))
