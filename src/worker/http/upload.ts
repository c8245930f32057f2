// Reads a request's body into one buffer, refusing it as soon as it is too large.
import { getMultipartBoundary, parseMultipart } from '@remix-run/multipart-parser'
import { concatBytes, discard, enlarged, Limits, quoteSome } from '../../library.ts'
import { bindingsOf, type RequestContext } from '../env.ts'
import { type Lease, MAX_BODY_BYTES, SMALL_BYTES } from '../isolate/memory.ts'
import { ServiceError } from '../problem.ts'

/** No lease covers the buffer that reads go into, so it starts small, and grows only for a caller who fills it. */
const READ_BYTES = { first: 4 * 1024, most: 64 * 1024 }
/** Once this much of a declared length has arrived, the buffer goes straight to it, to save the largest copies. */
const BELIEVED_SHARE = 1 / 8
/** However fast an upload has been, a pause this long lets others take its turn. */
const MAX_CREDIT_MS = 1000
const MAX_PAUSE_MS = 9000
const MAX_UPLOAD_MS = 120_000
const MAX_PARTS = 20
const MAX_DRAINED_BYTES = 10 * MAX_BODY_BYTES

export interface Upload {
  bytes: Uint8Array
  warnings: string[]
}

export async function readUpload(c: RequestContext, lease: Lease): Promise<Upload> {
  const body = await readBody(c, lease)
  const contentType = c.req.header('Content-Type') ?? ''
  const boundary = /^multipart\//i.test(contentType) && getMultipartBoundary(contentType)
  const upload = boundary ? filePart(body, boundary) : { bytes: body, warnings: [] }
  new Limits().checkSize(upload.bytes.length)
  return upload
}

async function readBody(c: RequestContext, lease: Lease): Promise<Uint8Array> {
  const { body, headers } = c.req.raw
  if (!body) return new Uint8Array()
  const declared = Number(/^\d+$/.exec(headers.get('Content-Length') ?? '')?.[0] ?? 0)
  if (declared > MAX_BODY_BYTES) new Limits().checkSize(declared)
  let buffer = new Uint8Array()
  let length = 0
  lease.onLapse = () => {
    discard(buffer)
    buffer = new Uint8Array()
  }
  const reader = readerOf(body)
  const deadline = Date.now() + MAX_UPLOAD_MS
  try {
    for (;;) {
      const chunk = await nextChunk(reader, deadline)
      if (lease.hasLapsed) throw tooSlow('The upload slowed down while other requests needed its memory.')
      if (!chunk) break
      const needed = length + chunk.length
      if (needed > MAX_BODY_BYTES) new Limits().checkSize(needed)
      // A declared length costs nothing to send, so memory is taken only in step with what has arrived.
      const claim = needed <= declared ? declared : needed > SMALL_BYTES ? MAX_BODY_BYTES : SMALL_BYTES
      const isBelieved = claim === declared && needed >= declared * BELIEVED_SHARE
      const size = needed <= buffer.length ? buffer.length : isBelieved ? claim : Math.min(claim, needed * 2)
      await lease.resize(size, claim)
      if (size > buffer.length) buffer = enlarged(buffer, size)
      buffer.set(chunk, length)
      length = needed
      lease.pace(chunk.length, MAX_CREDIT_MS)
    }
    if (length < declared) throw cutShort()
    lease.onLapse = undefined
    lease.renew()
    return buffer.subarray(0, length)
  } catch (error) {
    discard(buffer)
    lease.release()
    const isStillSending = !(error instanceof ServiceError) || error.code === 'busy'
    if (isStillSending && bindingsOf(c).DRAIN_UPLOADS === 'on') await drain(reader, deadline)
    reader.releaseLock()
    throw error
  }
}

/** Wrangler's local proxy can lose the reply if a half-read body is still arriving. */
async function drain(reader: ChunkReader, deadline: number): Promise<void> {
  for (let dropped = 0; dropped < MAX_DRAINED_BYTES; ) {
    const chunk = await nextChunk(reader, deadline).catch(() => undefined)
    if (!chunk) return
    dropped += chunk.length
  }
}

interface ChunkReader {
  /** The chunk is good only until the next call. */
  read(): Promise<{ value?: Uint8Array }>
  releaseLock(): void
}

/** Reads into one reused buffer where it can: a fresh one for each chunk would leave a second copy as garbage. */
function readerOf(body: ReadableStream<Uint8Array>): ChunkReader {
  let reader: ReadableStreamBYOBReader
  try {
    reader = body.getReader({ mode: 'byob' })
  } catch {
    return body.getReader()
  }
  let scratch = new ArrayBuffer(READ_BYTES.first)
  return {
    releaseLock: () => reader.releaseLock(),
    async read() {
      const { done, value } = await reader.read(new Uint8Array(scratch))
      if (value) scratch = value.length === READ_BYTES.first ? new ArrayBuffer(READ_BYTES.most) : value.buffer
      return done ? {} : { value }
    },
  }
}

function nextChunk(reader: ChunkReader, deadline: number): Promise<Uint8Array | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(tooSlow('The upload stalled, or took over two minutes.'))
    if (Date.now() > deadline) return giveUp()
    const timer = setTimeout(giveUp, MAX_PAUSE_MS)
    reader
      .read()
      .then(
        ({ value }) => resolve(value),
        () => reject(cutShort()),
      )
      .finally(() => clearTimeout(timer))
  })
}

function tooSlow(message: string): ServiceError {
  return new ServiceError('upload-timeout', message)
}

function cutShort(): ServiceError {
  return new ServiceError('bad-upload', 'The upload stopped before it was complete. Send it again.')
}

/** The one file of a form, or its only field. Parts are views on the body, so nothing is held twice. */
function filePart(body: Uint8Array, boundary: string): Upload {
  const limits = { maxFileSize: MAX_BODY_BYTES, maxTotalSize: MAX_BODY_BYTES, maxParts: MAX_PARTS }
  let parts: { name?: string; isFile: boolean; content: Uint8Array[] }[]
  try {
    parts = Array.from(parseMultipart(body, { boundary, ...limits }), ({ name, filename, content }) => ({
      name,
      content,
      isFile: !!filename,
    }))
  } catch {
    throw new ServiceError(
      'bad-upload',
      'The body is not the multipart form that its Content-Type says. Send the file alone instead.',
    )
  }
  const named = parts.filter(({ name }) => name === 'file' || name === 'geometry')
  const files = [parts.filter(({ isFile }) => isFile), named, parts].find((candidates) => candidates.length > 0) ?? []
  if (files.length !== 1) throw new ServiceError('bad-upload', `The form has ${files.length} files; expected one.`)
  const [{ content }] = files
  const others = parts.filter((part) => part !== files[0]).map(({ name }) => name)
  return {
    bytes: content.length === 1 ? content[0] : concatBytes(content),
    warnings:
      others.length > 0 ? [`Ignored the form's fields ${quoteSome(others)}. Options go in the query string.`] : [],
  }
}
