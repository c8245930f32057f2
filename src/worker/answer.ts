// The way that every geometry route goes: identify the input, look in the cache, and only then do the work.
import buildId from '../../build/build-id.js'
import { discard, fileOptionsOf, type Model, type Pieces, type ReadOptions, read, readStored } from '../library.ts'
import { limitRate } from './access.ts'
import { type Entry, readCache, writeCache } from './cache.ts'
import { sha256 } from './digest.ts'
import type { RequestContext } from './env.ts'
import { Lease } from './memory.ts'
import { linkWarnings, requireSamePlace } from './operator-resources.ts'
import { bodyOf } from './output.ts'
import { type Answer, warningHeader } from './respond.ts'
import { type InputSource, type Location, openSource } from './source.ts'

/** An answer about a stored shape must not long outlive the shape. Any other is good until the next release. */
export const CACHE_SECONDS = { stored: 3600, sent: 86_400 }

export interface Work<Options> {
  /** Tells apart routes that take the same options. */
  name: string
  /** Other work whose cached answer serves just as well. */
  alternative?: string
  location: Location
  /** Normalised, and with no secret among them. */
  options: Options
  /** Refuses to read the stored shape as somewhere else. Whether it is then in view is for `run` to check. */
  mustShowShape?: boolean
  /** `warnings` are the request's own, to go before the library's. `lease` is for what it holds while it waits. */
  run(model: Model, options: Options, warnings: string[], lease: Lease): Result | Promise<Result>
}

interface Result extends Pick<Answer, 'contentType' | 'isPartial'> {
  pieces: Pieces
  warnings: string[]
}

export async function answer<Options extends ReadOptions>(c: RequestContext, work: Work<Options>): Promise<Answer> {
  const lease = new Lease()
  let source: InputSource | undefined
  let isStreaming = false
  try {
    source = await openSource(c, work.location, lease)
    const { name, alternative, location, mustShowShape = false } = work
    const seconds = CACHE_SECONDS[location.shape === undefined ? 'sent' : 'stored']
    const notes = [...linkWarnings(c), ...source.warnings]
    const tagOf = (name: string): Promise<string> =>
      sha256(JSON.stringify([buildId, name, source?.identity, work.options, notes, mustShowShape]))
    const tag = await tagOf(name)
    const about = { tag, seconds, shape: location.shape }
    const cached = (await readCache(c, tag)) ?? (alternative && (await readCache(c, await tagOf(alternative))))
    if (cached && !(await source.isDeleted?.())) return { ...cached, ...about, isHit: true }

    await limitRate(c)
    const stored = await source.load()
    const options = { ...stored.options, ...work.options }
    const readOptions = fileOptionsOf(options)
    const model = (location.shape === undefined ? read : readStored)(stored.input, readOptions)
    if (mustShowShape) requireSamePlace(model, readOptions, stored)
    // Fitting needs the most memory, so the bytes go first.
    source.discard()
    const { pieces, contentType, warnings, isPartial } = await work.run(model, options, notes, lease)
    const entry = { body: bodyOf(pieces, lease), contentType, warnings: warningHeader(warnings) }
    isStreaming = entry.body instanceof ReadableStream
    if (!isStreaming) {
      for (const array of [model.xy, model.z, model.m]) discard(array)
      if (!isPartial) await writeCache(c, tag, entry as Entry, seconds)
    }
    return { ...entry, ...about, isHit: false, isPartial }
  } finally {
    source?.discard()
    if (!isStreaming) lease.release()
  }
}
