import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { type Browser, chromium } from 'playwright-core'

export function launch(...more: string[]) {
  const candidates = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync)
  if (!executablePath) throw new Error('Put chromium on PATH, or set CHROMIUM to its path')
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic']
  return chromium.launch({ executablePath, args: [...args, ...more] })
}

/** A page that can reach nothing but `origin`. `faults` gathers its script errors and CSP violations. */
export async function openPage(browser: Browser, origin: string, options = {}) {
  const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'], ...options })
  const faults: string[] = []
  const outside = new Set<string>()
  page.setDefaultTimeout(10_000)
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()))
  await page.route(
    (url) => url.origin !== origin,
    (route) => {
      outside.add(new URL(route.request().url()).host)
      return route.abort()
    },
  )
  return { page, faults, outside }
}

/** An empty page whose other addresses are the files under `root`, with no server. */
export async function openFiles(browser: Browser, root: string, html = '<!doctype html>') {
  const origin = 'http://localhost'
  const opened = await openPage(browser, origin)
  await opened.page.route(`${origin}/**`, (route) => {
    const { pathname } = new URL(route.request().url())
    if (!existsSync(join(root, pathname))) return route.fulfill({ status: 404 })
    return pathname === '/'
      ? route.fulfill({ contentType: 'text/html', body: html })
      : route.fulfill({ path: join(root, pathname) })
  })
  await opened.page.goto(origin)
  return opened
}
