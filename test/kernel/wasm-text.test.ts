import { expect, it } from 'vitest'
import { bytesOf, textOf } from '../../src/kernel/wasm-text.ts'
import { seeded, times } from '../support/random.ts'

it('carries every byte in text that a string and a script element can hold as it is', () => {
  const random = seeded(1)
  const bytes = Uint8Array.from([
    ...times(256, (byte) => byte),
    ...times(5000, () => random.int(0, random.int(0, 255))),
  ])
  expect(bytesOf(textOf(bytes))).toEqual(bytes)
  expect(textOf(bytes)).not.toMatch(/[^ -~]|["'`$<\\]/)
})
