// One `npm start` for all the browser's tests. PAGES_ORIGIN names one that is running already.
import type { TestProject } from 'vitest/node'
import { serve } from './wrangler.ts'

export default async function setup(project: TestProject) {
  const { PAGES_ORIGIN } = process.env
  const server = PAGES_ORIGIN ? { origin: PAGES_ORIGIN, stop: undefined } : await serve('npm', ['start', '--'])
  project.provide('origin', server.origin)
  return server.stop
}
