import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { unlessRefused } from '../../src/errors.ts'
import { gunzip } from '../../src/formats/text/inflate.ts'
import { Limits } from '../../src/limits.ts'
import { seeded, times } from '../support/random.ts'
import { refusal } from '../support/refusal.ts'

const random = seeded(4)
const upTo = (most: number) => Math.floor(random.between(0, most + 1))
const ours = (bytes: Uint8Array) => unlessRefused(() => Buffer.from(gunzip(bytes, new Limits())))

function randomFile() {
  const parts = times(1 + upTo(2), () => {
    const variety = [0, 3, 255][upTo(2)]
    return Buffer.from(times([0, 1, 300, 9000, 70_000][upTo(4)], () => upTo(variety)))
  })
  const members = parts.map((part) => gzipSync(part, { level: [0, 1, 9][upTo(2)], strategy: upTo(4) }))
  return { content: Buffer.concat(parts), members }
}

it('gives what zlib packed, in any number of members, and with zeros after', () => {
  for (let round = 0; round < 150; round++) {
    const { content, members } = randomFile()
    expect(ours(Buffer.concat([...members, Buffer.alloc([0, 1, 5000][upTo(2)])]))?.equals(content)).toBe(true)
  }
})

it('gives no wrong bytes for a file that is damaged or cut short', () => {
  let refused = 0
  for (let round = 0; round < 300; round++) {
    const { content, members } = randomFile()
    const file = Buffer.concat(members)
    const at = 2 + upTo(file.length - 3)
    if (round % 2) file[at] ^= 1 << upTo(7)
    const spoilt = round % 2 ? file : file.subarray(0, at)
    const found = ours(spoilt)
    // A header has bits that mean nothing, and a cut may fall between members.
    if (found) expect(found.equals(content) || found.equals(gunzipSync(spoilt))).toBe(true)
    else refused++
  }
  expect(refused).toBeGreaterThan(200)
})

it.each([
  ['a name without end', () => Buffer.concat([Buffer.from([0x1f, 0x8b, 8, 8]), Buffer.alloc(2e7, 'a')]), /damaged/],
  ['text after it', () => Buffer.concat([gzipSync('a'), Buffer.from('\n')]), /damaged/],
])('refuses %s', (_, make, message) => {
  expect(refusal(() => gunzip(make(), new Limits())).message).toMatch(message)
})
