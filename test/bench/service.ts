// The built Worker in workerd, with ways to ask it things and to see its memory.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { Agent, type IncomingHttpHeaders, request } from 'node:http'
import WebSocket from 'ws'
import { startWorker } from './workerd.ts'

export const MB = 1024 * 1024

export interface Reply {
  status: number
  headers: IncomingHttpHeaders
  bytes: Buffer
  text: string
  milliseconds: number
}

export async function startService(bindings = {}) {
  const worker = await startWorker('test/bench/service-worker.ts', {
    r2Buckets: ['SHAPES'],
    bindings: { API_TOKEN: 'bench', GOOGLE_KEY: 'KEY', GOOGLE_SIGNING_SECRET: 'YmVuY2g=', ...bindings },
    inspectorPort: 0,
    unsafeDirectSockets: [{ host: '127.0.0.1', port: 0 }],
    handleStructuredLogs: () => {},
  })
  const origin = await worker.unsafeGetDirectURL('bench')
  const agent = new Agent({ keepAlive: true })
  const pid = String(execFileSync('pgrep', ['-P', String(process.pid), 'workerd'])).trim()

  /** With `isChunked`, the body's length is not declared. */
  const send = (path: string, body?: Uint8Array | string, headers = {}, isChunked = false): Promise<Reply> =>
    new Promise<Reply>((resolve, reject) => {
      const start = performance.now()
      const options = { agent, method: body ? 'POST' : 'GET', headers, maxHeaderSize: 65_536, timeout: 60_000 }
      const outgoing = request(new URL(path, origin), options, async (incoming) => {
        const bytes = Buffer.concat(await incoming.toArray())
        resolve({
          status: incoming.statusCode ?? 0,
          headers: incoming.headers,
          bytes,
          text: String(bytes),
          milliseconds: performance.now() - start,
        })
      })
      // workerd closes a connection that it has not heard from for a while, even as a request is on its way.
      outgoing.on('error', (error: NodeJS.ErrnoException) =>
        outgoing.reusedSocket && error.code === 'ECONNRESET'
          ? resolve(send(path, body, headers, isChunked))
          : reject(error),
      )
      outgoing.on('timeout', () => outgoing.destroy(new Error('No reply in a minute')))
      if (isChunked) outgoing.write(body)
      outgoing.end(isChunked ? undefined : body)
    })

  const inspector = new WebSocket(new URL('/core:user:bench', await worker.getInspectorURL()))
  await once(inspector, 'open')
  let id = 0
  const ask = (method: string) =>
    new Promise<Record<string, number>>((resolve) => {
      const own = ++id
      const listen = (data: Buffer) => {
        const message = JSON.parse(String(data))
        if (message.id !== own) return
        inspector.off('message', listen)
        resolve(message.result)
      }
      inspector.on('message', listen).send(JSON.stringify({ id: own, method }))
    })

  const status = (field: string) =>
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024
  return {
    send,
    store: async (bytes: Uint8Array): Promise<string> =>
      JSON.parse((await send('/v1/shapes', bytes, { Authorization: 'Bearer bench' })).text).id,
    /** The isolate's JavaScript heap, array buffers and WASM, after a full collection. */
    async isolateBytes() {
      await ask('HeapProfiler.takeHeapSnapshot')
      const { usedSize, backingStorageSize } = await ask('Runtime.getHeapUsage')
      return usedSize + backingStorageSize + Number((await send('/wasm-bytes')).text)
    },
    /** V8's CPU profile of the isolate during a job. */
    async profile(job: () => Promise<unknown>) {
      await ask('Profiler.enable')
      await ask('Profiler.start')
      await job()
      return (await ask('Profiler.stop')).profile
    },
    /** How far the whole workerd process grows during a job, at its peak. Linux only. */
    async peakGrowth(job: () => Promise<unknown>) {
      writeFileSync(`/proc/${pid}/clear_refs`, '5')
      const before = status('VmRSS')
      await job()
      return status('VmHWM') - before
    },
    /** Processor time that workerd has used, in milliseconds. Linux only. */
    cpuTime: () =>
      readdirSync(`/proc/${pid}/task`).reduce(
        (sum, thread) => sum + Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10) / 1e6,
        0,
      ),
    storeAs: (name: string, body: string) =>
      fetch(new URL(`/v1/shapes/${name}`, origin), {
        method: 'PUT',
        body,
        headers: { Authorization: 'Bearer bench' },
      }).then((response) => response.json()),
    bucket: () => worker.getR2Bucket('SHAPES', 'bench'),
    async stop() {
      inspector.close()
      agent.destroy()
      await worker.dispose()
    },
  }
}
