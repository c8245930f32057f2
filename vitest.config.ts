import { availableParallelism } from 'node:os'
import { cloudflareTest } from '@cloudflare/vitest-pool-workers'
import { defineConfig } from 'vitest/config'

// Importing the product takes longer than most files' tests, so files share what is imported.
const slow = { isolate: false, testTimeout: 60_000, hookTimeout: 120_000 }

export default defineConfig({
  test: {
    // The Worker logs every miss and error.
    silent: 'passed-only',
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: 'node',
          ...slow,
          include: ['test/**/*.test.ts'],
          exclude: ['test/{worker,browser,package,gdal}/**'],
        },
      },
      {
        plugins: [cloudflareTest({ wrangler: { configPath: './wrangler.toml' } })],
        // The kernel's tests run in both, as each loads the WASM in its own way.
        test: {
          name: 'workerd',
          ...slow,
          include: ['test/{worker,kernel}/*.test.ts'],
          globalSetup: 'test/support/serve-worker-tiles.ts',
        },
      },
      {
        test: {
          name: 'browser',
          ...slow,
          include: ['test/browser/*.test.ts'],
          globalSetup: 'test/support/serve-pages.ts',
          fileParallelism: false,
        },
      },
      { test: { name: 'gdal', testTimeout: 1_800_000, include: ['test/gdal/*.test.ts'] } },
      {
        test: {
          name: 'package',
          testTimeout: 300_000,
          hookTimeout: 300_000,
          include: ['test/package/*.test.ts'],
          fileParallelism: false,
        },
      },
    ],
  },
})
