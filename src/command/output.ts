import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { type FileHandle, open, rename } from 'node:fs/promises'
import { chunksOf, type Pieces } from '../library.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

export async function print(pieces: Pieces): Promise<void> {
  let last: string | Uint8Array = '\n'
  for (const chunk of chunksOf(pieces)) {
    last = chunk
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain')
  }
  if (typeof last === 'string' && !last.endsWith('\n')) process.stdout.write('\n')
}

/** Writes beside `path` and then renames, so that an error or an interruption leaves whatever was there before. */
export async function writeWhole(path: string, write: (file: FileHandle) => Promise<void>): Promise<void> {
  const partial = `${path}.${process.pid}.partial`
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(partial, { force: true })
    process.kill(process.pid, signal)
  }
  for (const signal of SIGNALS) process.once(signal, interrupt)
  try {
    const file = await open(partial, 'wx+')
    await write(file).finally(() => file.close())
    await rename(partial, path)
  } catch (error) {
    if (error instanceof Error && 'syscall' in error) error.message = error.message.replace(partial, path)
    throw error
  } finally {
    rmSync(partial, { force: true })
    for (const signal of SIGNALS) process.off(signal, interrupt)
  }
}
