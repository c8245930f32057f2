// Node's own modules, where there are any. With no import of them, the same code bundles for browsers and Workers.
import { Fault } from './fault.ts'

export const zlib = (): typeof import('node:zlib') | undefined => globalThis.process?.getBuiltinModule?.('node:zlib')

export const isBrowser = (): boolean => Boolean(globalThis.location?.origin)

export interface FilePart {
  bytes: Uint8Array
  /** It changes when the file does. */
  version: string
  fileSize: number
}

export function fileUrlOf(path: string): string | undefined {
  return globalThis.process?.getBuiltinModule?.('node:url').pathToFileURL(path).href
}

/** Up to `length` bytes, or nothing if there is no such file. */
export function readFilePart(url: string, offset: number, length: number): FilePart | undefined {
  const fs = process.getBuiltinModule('node:fs')
  let file: number | undefined
  try {
    // To open a pipe would otherwise wait for its writer.
    file = fs.openSync(new URL(url), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK)
    const stats = fs.fstatSync(file)
    if (!stats.isFile()) throw new Fault('not a file')
    const bytes = new Uint8Array(Math.max(0, Math.min(length, stats.size - offset)))
    const count = bytes.length && fs.readSync(file, bytes, 0, bytes.length, offset)
    return { bytes: bytes.subarray(0, count), version: `${stats.ino} ${stats.ctimeMs}`, fileSize: stats.size }
  } catch (error) {
    const { code } = error as { code?: string }
    if (code === 'ENOENT') return undefined
    throw error instanceof Fault ? error : new Fault(code === 'EACCES' ? 'permission denied' : `error ${code}`)
  } finally {
    if (file !== undefined) fs.closeSync(file)
  }
}
