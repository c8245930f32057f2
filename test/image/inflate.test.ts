// Without Node's zlib, as in a browser or a Worker.
import { gzipSync } from 'node:zlib'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { gunzipIfNeeded } from '../../src/image/resources/inflate.ts'
import { zlib } from '../../src/image/resources/node.ts'

beforeEach(() => {
  vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined)
  expect(zlib()).toBeUndefined()
})
afterEach(() => vi.restoreAllMocks())

it.each([
  ['nothing', new Uint8Array()],
  ['what fits the first guess at its size', Uint8Array.from({ length: 200_000 }, (_, at) => (at * at) >> 7)],
  ['what outgrows it', new Uint8Array(500_000).fill(7)],
])('inflates %s', async (_, bytes) => {
  expect(Buffer.compare(await gunzipIfNeeded(gzipSync(bytes), 500_000), bytes)).toBe(0)
})

it('stops at the limit, and at damage', async () => {
  const packed = gzipSync(new Uint8Array(500_001))
  await expect(gunzipIfNeeded(packed, 500_000)).rejects.toThrow('too large')
  await expect(gunzipIfNeeded(packed.subarray(0, 99), 1e6)).rejects.toThrow('damaged')
})
