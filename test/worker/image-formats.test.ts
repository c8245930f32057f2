import { expect, it } from 'vitest'
import { decodeImage } from '../../src/image/codecs/decode.ts'
import { call } from '../support/call-worker.ts'
import { WATER } from '../support/pixels.ts'

it.each(['png', 'jpeg', 'webp'])('writes and reads %s, and caches each quality apart', async (format) => {
  const link = `/v1/image?geometry=POINT(2+1)&zoom=5&size=90x70&format=${format}`
  const [usual, low] = [await call(link), await call(`${link}&quality=5`)]
  const bytes = await usual.bytes()
  const { width, height, rgba } = await decodeImage(bytes)
  expect([usual.headers.get('Content-Type'), width, height]).toEqual([`image/${format}`, 90, 70])
  expect(Math.max(...WATER.map((value, at) => Math.abs(value - rgba[at])))).toBeLessThan(4)
  expect((await low.bytes()).length < bytes.length).toBe(format !== 'png')
})
