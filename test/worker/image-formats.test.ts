import { expect, it } from 'vitest'
import { decodeImage } from '../../src/image/codecs/decode.ts'
import { call, problemOf } from '../support/call-worker.ts'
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

it.each([
  ['format=webp', '3.1 million'],
  ['format=jpeg&quality=96', '2 million'],
])('has room for fewer pixels with %s', async (query, most) => {
  const { detail } = await problemOf(await call(`/v1/image?geometry=POINT(2+1)&size=2000x2000&${query}`))
  expect(detail).toContain(most)
})
