// What a user does in the playground.
import { readFileSync } from 'node:fs'
import type { Page } from 'playwright-core'
import { origin, settled, useBrowser } from './pages.ts'

export async function usePlayground() {
  const openTab = await useBrowser()
  return async (width: number, { at = origin, allows }: { at?: string; allows?: RegExp } = {}) => {
    const page = await openTab(width, allows)
    await page.goto(at)
    // Until then, the controls do nothing.
    await page.waitForSelector('.leaflet-interactive')
    return page
  }
}

/** As the clipboard would, in one go. */
export async function paste(page: Page, geometry: string | object) {
  await page.fill('#input', typeof geometry === 'string' ? geometry : JSON.stringify(geometry))
  await settled(page)
}

export async function openFiles(page: Page, files: Record<string, string | Uint8Array>) {
  const list = Object.entries(files).map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) }))
  await page.setInputFiles('#file', list)
  await page.waitForFunction(() => document.querySelector('#file').files.length === 0)
  await settled(page)
}

/** A tab, or a kind of output. */
export async function choose(page: Page, ...names: string[]) {
  for (const name of names) await page.getByRole('radio', { name, exact: true }).check()
}

export const control = (page: Page, name: string) => page.locator(`[name=${name}]:not([type=range]):visible`)

export async function outputOf(page: Page) {
  await settled(page)
  return page.inputValue('#output')
}

export async function textOf(page: Page, selector: string) {
  await settled(page)
  return (await page.innerText(selector)).replace(/\s+/g, ' ').trim()
}

export async function downloaded(page: Page, selector: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click(selector)])
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) }
}

export async function useTool(page: Page, name: string) {
  await page.$eval('#map', (map) => map.scrollIntoView({ block: 'center' }))
  await page.getByRole('button', { name }).click()
}

export async function clickMap(page: Page, ...places: number[][]) {
  for (const [x, y] of places) await page.click('#map', { position: { x, y }, delay: 30 })
}

export async function placeMarker(page: Page, x = 200, y = 200) {
  await useTool(page, 'Draw Marker')
  await clickMap(page, [x, y])
  await useTool(page, 'Draw Marker')
  await settled(page)
}

export async function drag(page: Page, selector: string, right: number, down: number) {
  const { x, y, width, height } = await page.locator(selector).first().boundingBox()
  const [fromX, fromY] = [x + width / 2, y + height / 2]
  await page.mouse.move(fromX, fromY)
  await page.mouse.down()
  await page.mouse.move(fromX + right, fromY + down, { steps: 3 })
  await page.mouse.up()
}

/** Drags the first vertex, with the editing tool on. */
export async function dragVertex(page: Page, right = 40, down = -40) {
  const handle = '.marker-icon:not(.marker-icon-middle)'
  await page.waitForSelector(handle)
  await drag(page, handle, right, down)
  await settled(page)
}
