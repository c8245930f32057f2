// Where results go: standard output, or the file that --output names.
import { once } from 'node:events'
import {
  type BigIntStats,
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { access, constants, open, readlink, realpath } from 'node:fs/promises'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { chunksOf, type Pieces, ZetlandError } from '../library.ts'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const
const [STDIN, STDOUT] = [0, 1]

type Make = () => Iterable<Uint8Array> | Promise<Iterable<Uint8Array>>

/** With `endsLine`, text is given a last line break if it has none. */
export async function print(pieces: Pieces, endsLine = true): Promise<void> {
  let last: string | Uint8Array = '\n'
  for (const chunk of chunksOf(pieces)) {
    last = chunk
    await printChunk(chunk)
  }
  if (endsLine && typeof last === 'string' && !last.endsWith('\n')) await printChunk('\n')
}

async function printChunk(chunk: string | Uint8Array): Promise<void> {
  try {
    // To a file, process.stdout takes a write that was cut short, as on a full disk, for a whole one.
    if (fstatSync(STDOUT).isFile()) writeFileSync(STDOUT, chunk)
    else if (!process.stdout.write(chunk)) await once(process.stdout, 'drain')
  } catch (error) {
    throw failedWrite(error, 'standard output')
  }
}

/** The same error, naming what the user asked for instead of a system call and its arguments. */
export function failedWrite(error: unknown, destination: string): unknown {
  if (error instanceof Error && 'syscall' in error && !error.message.startsWith('Could not'))
    error.message = `Could not write ${destination}: ${error.message.split(`, ${error.syscall}`)[0]}.`
  return error
}

/** The file that --output names, or "-" for standard output. `what` is to be written there, and is not text. */
export function destinationOf(output: unknown, what: string): string {
  if (output === '') throw new ZetlandError('bad-option', '--output is empty; expected the name of a file.')
  if ((output ?? '-') !== '-' || !process.stdout.isTTY) return String(output ?? '-')
  throw new ZetlandError('bad-option', `${what} cannot be shown here. Name a file with --output, or redirect it.`)
}

/** Gives a function that refuses an output that is one of these inputs, under any name. */
export function guardOf(inputs: string[]): (output: string) => void {
  const files = inputs.map((path) => (path === '-' ? fstatSync(STDIN, { bigint: true }) : statsOf(path)))
  return (output) => {
    const stats = output === '-' ? undefined : statsOf(output)
    if (!stats?.isFile() || !files.some((file) => isSameFile(file, stats))) return
    throw new ZetlandError('bad-option', `"${output}" is an input, which --output would destroy. Name another file.`)
  }
}

/** Opens the output before it calls `make`, so that a long job is not done for nothing. "-" is standard output. */
export async function save(output: string, make: Make): Promise<void> {
  if (output === '-') return print(await make())
  const old = statsOf(output)
  if (isSameFile(old, fstatSync(STDOUT, { bigint: true }))) return print(await make())
  try {
    if (old) await access(output, constants.W_OK)
    const path = !old || old.isFile() ? await targetOf(output) : undefined
    if (path && (!old || (await canReplace(path, old)))) await replace(path, old, make)
    else await writeThrough(output, make)
  } catch (error) {
    throw failedWrite(error, `"${output}"`)
  }
}

/** For a name that came from data: it is kept inside `folder`, so a link is replaced instead of being followed. */
export async function saveInside(folder: string, path: string, bytes: Uint8Array): Promise<void> {
  try {
    mkdirSync(folder, { recursive: true })
    let parent = folder
    for (const step of relative(folder, dirname(path)).split(sep).filter(Boolean)) {
      parent = join(parent, step)
      const stats = lstatSync(parent, { throwIfNoEntry: false })
      if (step === '..' || stats?.isSymbolicLink())
        throw new ZetlandError('bad-option', `"${path}" would leave "${folder}", by way of "${parent}".`)
      if (!stats) mkdirSync(parent)
    }
    const old = lstatSync(path, { bigint: true, throwIfNoEntry: false })
    await replace(path, old?.isFile() ? old : undefined, () => [bytes])
  } catch (error) {
    throw failedWrite(error, `"${path}"`)
  }
}

/** Where any symbolic links lead, whether or not a file is there yet. */
async function targetOf(path: string): Promise<string> {
  try {
    return await realpath(path)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
    const link = await readlink(path).catch(() => undefined)
    return link === undefined ? path : targetOf(resolve(await realpath(dirname(path)), link))
  }
}

/** A new file would have neither the old one's other names nor another's ownership, and needs a folder that takes it. */
async function canReplace(path: string, { nlink, uid }: BigIntStats): Promise<boolean> {
  if (nlink > 1 || Number(uid) !== (process.getuid?.() ?? Number(uid))) return false
  return access(dirname(path), constants.W_OK).then(
    () => true,
    () => false,
  )
}

async function writeThrough(path: string, make: Make): Promise<void> {
  const pieces = await make()
  const file = await open(path, 'w')
  try {
    for (const piece of pieces) await file.writeFile(piece)
  } finally {
    await file.close()
  }
}

/** Writes beside `path` and then renames, so that an error or an interruption leaves whatever was there before. */
async function replace(path: string, old: BigIntStats | undefined, make: Make): Promise<void> {
  const partial = join(dirname(path), `.zetland-${crypto.randomUUID()}.partial`)
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(partial, { force: true })
    process.kill(process.pid, signal)
  }
  for (const signal of SIGNALS) process.once(signal, interrupt)
  try {
    const file = openSync(partial, 'wx', old && 0o600)
    try {
      for (const piece of await make()) writeFileSync(file, piece)
      if (old) keepAccess(file, old)
    } finally {
      closeSync(file)
    }
    renameSync(partial, path)
  } catch (error) {
    rmSync(partial, { force: true })
    throw error
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt)
  }
}

function keepAccess(file: number, { gid, mode }: BigIntStats): void {
  try {
    fchownSync(file, -1, Number(gid))
  } catch {
    // Only a member of the old file's group can give it to the new one.
  }
  fchmodSync(file, Number(mode) & 0o777)
}

/** Nothing for a path that cannot be looked at: reading or writing it will say why. */
function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

function isSameFile(a: BigIntStats | undefined, b: BigIntStats): boolean {
  return a?.ino === b.ino && a.dev === b.dev && b.ino > 0
}
