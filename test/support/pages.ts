// Opens the playground and the viewer as a user has them: with the browser's cache on, which any route would turn off.
import { once } from 'node:events'
import { createServer, request } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { Page } from 'playwright-core'
import { afterAll, expect, inject, onTestFinished } from 'vitest'
import { launch } from './browser.ts'

export const origin: string = inject('origin')
export const WIDTHS = [1280, 390]
/** Far longer than anything takes, for a busy machine. */
const PATIENCE_MS = 30_000
const TOKEN = { Authorization: 'Bearer dev' }

export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: PATIENCE_MS, interval: 50 })

/** Gives a function that opens a tab. Its test fails if it logs an error, is refused or asks another host, unless `allows`. */
export async function useBrowser() {
  const browser = await launch('--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server')
  const contexts = await Promise.all(
    WIDTHS.map((width) =>
      browser.newContext({
        viewport: { width, height: 800 },
        // MapLibre then jumps where it would fly, which is slow with no GPU.
        reducedMotion: 'reduce',
        hasTouch: width < 500,
        isMobile: width < 500,
        permissions: ['clipboard-read', 'clipboard-write'],
      }),
    ),
  )
  // Without a tab to keep its window open, each test would wait for a new one.
  await Promise.all(contexts.map((context) => context.newPage()))
  afterAll(() => browser.close())
  return async (width: number, allows?: RegExp) => {
    const page = await contexts[WIDTHS.indexOf(width)].newPage()
    const faults: string[] = []
    page.setDefaultTimeout(PATIENCE_MS)
    page.on('pageerror', (error) => faults.push(`Threw ${error.stack}`))
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()))
    page.on('response', (reply) => reply.status() >= 400 && faults.push(`${reply.status()} ${reply.url()}`))
    page.on('request', (asked) => /^https?:\/\/(?!127\.0\.0\.1:)/.test(asked.url()) && faults.push(asked.url()))
    onTestFinished(async () => {
      const logged = faults.filter((fault) => fault.startsWith('Threw') || !allows?.test(fault))
      await page.close()
      expect(logged).toEqual([])
    })
    return page
  }
}

/** Waits until what the page shows is of its present document. */
export async function settled(page: Page) {
  await page.waitForSelector('[aria-busy=false]', { state: 'attached' })
}

export async function deleteShape(id: string) {
  await fetch(`${origin}/v1/shapes/${id}`, { method: 'DELETE', headers: TOKEN })
}

export async function storeShape(geometry: string | object): Promise<string> {
  const body = typeof geometry === 'string' ? geometry : JSON.stringify(geometry)
  const { id } = await (await fetch(`${origin}/v1/shapes`, { method: 'POST', body, headers: TOKEN })).json()
  // Awaited, because the next test may store the same bytes under the same id.
  onTestFinished(() => deleteShape(id))
  return id
}

/** The service behind a door, which can be shut. With a `key`, only that key is told of the service's streets. */
export async function gateway({ key }: { key?: string } = {}) {
  const door = { origin: '', isOpen: true, paths: [] as string[] }
  const server = createServer((asked, reply) => {
    if (!door.isOpen) return asked.socket.destroy()
    const { method, headers, url = '' } = asked
    door.paths.push(`${method} ${url}`)
    const onward = request(origin + url, { method, headers }, (answer) => {
      if (key && !url.includes(`key=${key}`)) delete answer.headers['x-styles']
      answer.pipe(reply.writeHead(answer.statusCode as number, answer.headers))
    })
    asked.pipe(onward.on('error', () => reply.destroy()))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  // Hooks run in reverse, so one that is made before its page outlasts it.
  onTestFinished(() => void server.close().closeAllConnections())
  door.origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return door
}
