// A Worker's request that runs out of CPU time is ended where it stands, with no `finally`. So is a script by node:vm.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import image from '#wasm/image'
import { mapImage } from '../../src/image.ts'
import { read, staticMapUrl, write } from '../../src/index.ts'
import { withDecoder, withEncoder } from '../../src/kernel/codec.ts'
import { jobRunner } from '../../src/kernel/instance.ts'
import { withKernel } from '../../src/kernel/kernel.ts'
import { withTileKernel } from '../../src/kernel/tiles.ts'
import { prepareImage } from '../../src/library.ts'
import { tileSet } from '../../src/tiles.ts'
import { coast, feature, polygon } from '../support/shapes.ts'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')
const MB = 1024 * 1024

function endInTheMiddle(job: () => void, timeout: number) {
  expect(() => runInNewContext('for (;;) job()', { job }, { timeout })).toThrow(/timed out/)
}

it.each([
  ['kernel', withKernel],
  ['tiles', withTileKernel],
  ['encoder', withEncoder],
  ['decoder', withDecoder],
  ['image', jobRunner(image)],
])('starts the next job of the %s module clean, and gives back the memory of those that were ended', async (_, run) => {
  const top = run(({ exports }) => exports.arenaTop())
  const memories: WeakRef<WebAssembly.Memory>[] = []
  // A busy machine may end a job before it has begun.
  while (memories.length < 3) {
    endInTheMiddle(() => {
      run(({ exports }) => {
        exports.allocate(20 * MB)
        memories.push(new WeakRef(exports.memory))
        for (;;);
      }, 1e6)
    }, 10)
    expect(run(({ exports, bytes }) => [exports.arenaTop(), bytes.length < 8 * MB + 1])).toEqual([top, true])
  }
  await new Promise((resolve) => setTimeout(resolve))
  collect()
  expect(memories.filter((memory) => memory.deref())).toEqual([])
})

it('keeps a job inside another apart from it', () => {
  withKernel((outer) => {
    const address = outer.put(Int32Array.of(7))
    withKernel((inner) => inner.put(new Int32Array(1000).fill(9)))
    expect(outer.intsAt(address, 1)[0]).toBe(7)
  })
})

const text = JSON.stringify(feature(polygon(coast(5000)), { name: 'Coast' }))
const [model, polyline] = [read(text), write(text, 'polyline')]

it.each([
  ['reading', () => read(text).xy],
  ['printing', () => write(model, 'wkt')],
  ['encoding', () => write(model, 'polyline')],
  ['decoding', () => read(polyline, { from: 'polyline' }).xy],
  ['fitting', () => staticMapUrl(model, { maxLength: 2000 })],
  ['tiling', () => tileSet(model).tile(0, 0, 0)],
  ['painting', () => prepareImage(model, { size: '200x200' }).showsGeometry()],
])('gives the same results after %s is ended at any point', async (_, job) => {
  const results = async () => JSON.stringify([job(), (await mapImage(text, { size: '64x64' })).png])
  const expected = await results()
  for (let timeout = 1; timeout <= 12; timeout++) {
    endInTheMiddle(job, timeout)
    expect((await results()) === expected).toBe(true)
  }
})
