// Where a request's geometry comes from: its body, its query, or the store.
import { discard, type Input, type ReadOptions, ZetlandError } from '../library.ts'
import { sha256 } from './digest.ts'
import type { RequestContext } from './env.ts'
import type { Lease } from './memory.ts'
import { ShapeStore, usingStorage } from './shape-store.ts'
import { readUpload } from './upload.ts'

export interface Location {
  geometry?: string
  shape?: string
}

export interface InputSource {
  /** What stands for the input in a cache key. A stored shape has one without being fetched. */
  identity: string
  warnings: string[]
  /** Only a stored shape can be. */
  isDeleted?(): Promise<boolean>
  load(): Promise<{ input: Input; options?: ReadOptions }>
  /** Frees the input, after which it cannot be loaded. */
  discard(): void
}

export async function openSource(c: RequestContext, { geometry, shape }: Location, lease: Lease): Promise<InputSource> {
  const isPost = c.req.method === 'POST'
  const upload = isPost ? await readUpload(c, lease) : undefined
  const given = Number(geometry !== undefined) + Number(shape !== undefined) + Number(!!upload?.bytes.length)
  if (given > 1) throw new ZetlandError('bad-option', 'Give only one of a body, geometry= and shape=.')
  if (given === 0 && !isPost)
    throw new ZetlandError('bad-option', 'There is no geometry. POST a file, or pass geometry= or shape=.')
  if (shape !== undefined) return storedSource(c, shape, lease)

  const bytes = geometry === undefined && upload ? upload.bytes : new TextEncoder().encode(geometry)
  c.set('inputBytes', bytes.length)
  return {
    identity: await sha256(bytes),
    warnings: upload?.warnings ?? [],
    load: async () => ({ input: bytes }),
    discard: () => discard(bytes),
  }
}

export function storedSource(c: RequestContext, id: string, lease: Lease): InputSource {
  const store = new ShapeStore(c)
  let bytes: Uint8Array | undefined
  return {
    identity: `shape ${id}`,
    warnings: [],
    isDeleted: () => store.isDeleted(id),
    async load() {
      const { object, options } = await store.get(id)
      c.set('inputBytes', object.size)
      await lease.resize(object.size)
      bytes = new Uint8Array(await usingStorage(() => object.arrayBuffer()))
      return { input: bytes, options }
    },
    discard: () => discard(bytes),
  }
}
