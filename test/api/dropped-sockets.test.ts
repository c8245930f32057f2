// workerd ends a request whose caller has gone, and runs no `finally`. That takes a real socket, so this runs in Node.
import { readFileSync } from 'node:fs'
import { get } from 'node:http'
import { basename, resolve } from 'node:path'
import { build } from 'esbuild'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { afterAll, expect, it, vi } from 'vitest'

const MB = 1024 * 1024
/** Anything that waited for a lease to run out would take ten seconds. */
const PROMPT_MS = 6000

const wasm = new Set<string>()
const { outputFiles } = await build({
  entryPoints: ['test/support/stalling-worker.ts'],
  ...{ bundle: true, write: false, format: 'esm', conditions: ['workerd'], external: ['node:*'] },
  plugins: [
    {
      name: 'wasm',
      setup: ({ onResolve }) =>
        onResolve({ filter: /\.wasm$/ }, ({ path, resolveDir }) => {
          wasm.add(resolve(resolveDir, path))
          return { path: `./${basename(path)}`, external: true }
        }),
    },
  ],
})
const worker = new Miniflare(
  convertV4MiniflareOptions({
    name: 'dropped',
    modulesRoot: '/',
    modules: [
      { type: 'ESModule', path: '/worker.js', contents: outputFiles[0].text },
      ...Array.from(wasm, (path) => ({
        type: 'CompiledWasm',
        path: `/${basename(path)}`,
        contents: readFileSync(path),
      })),
    ],
    compatibilityDate: '2026-08-01',
    cf: false,
    r2Buckets: ['SHAPES'],
    bindings: { API_TOKEN: 'token' },
    unsafeDirectSockets: [{ host: '127.0.0.1', port: 0 }],
    handleStructuredLogs: () => {},
  }),
)
afterAll(() => worker.dispose())
const origin = await worker.unsafeGetDirectURL('dropped')

const send = (path: string, init = {}) => fetch(new URL(path, origin), init)
const counts = async () => (await send('/counts')).json()
const store = async (body: string) =>
  (await (await send('/v1/shapes', { method: 'POST', body, headers: { Authorization: 'Bearer token' } })).json()).id

/** Asks, waits until the Worker is reading the shape, and gives the way to hang up. */
async function stall(path: string) {
  const { stalled } = await counts()
  const request = get(new URL(path, origin), { agent: false, headers: { 'X-Stall': '1' } }).on('error', () => {})
  await vi.waitFor(async () => expect((await counts()).stalled).toBe(stalled + 1), 20_000)
  // After a plain close, workerd takes the caller to be still listening.
  return () => request.socket?.resetAndDestroy()
}

async function expectPromptly(reply: Promise<Response>) {
  const start = Date.now()
  const response = await reply
  await response.arrayBuffer()
  expect([response.status, (await counts()).finished]).toEqual([200, 0])
  expect(Date.now() - start).toBeLessThan(PROMPT_MS)
}

it("waits for a request that is preparing a shape's tiles, and takes over once it is dropped", async () => {
  const id = await store('LINESTRING(1 2,3 4)')
  const hangUp = await stall(`/v1/tiles/${id}/0/0/0.mvt`)
  const other = send(`/v1/tiles/${id}/1/1/0.mvt`)
  expect(await Promise.race([other, new Promise((resolve) => setTimeout(resolve, 1500, 'waiting'))])).toBe('waiting')
  hangUp()
  await expectPromptly(other)
})

it('gives the memory of a dropped request to an upload', async () => {
  const padded = `POINT(1 2)${' '.repeat(14 * MB)}`
  const hangUp = await stall(`/v1/encode?shape=${await store(padded)}`)
  hangUp()
  await expectPromptly(send('/v1/encode', { method: 'POST', body: padded }))
})

it('gives it to a large reply too, which cannot wait its turn', async () => {
  const hangUp = await stall(`/v1/encode?shape=${await store(`POINT(3 4)${' '.repeat(2 * MB)}`)}`)
  hangUp()
  await new Promise((resolve) => setTimeout(resolve, 500))
  const body = `_ibE_seK${'AA@@'.repeat(200_000)}`
  await expectPromptly(send('/v1/decode', { method: 'POST', body }))
})
