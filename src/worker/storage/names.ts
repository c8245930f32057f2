// Names that point at stored shapes. docs/stored-shapes.md describes their format, which every later release must open.
import { quote, ZetlandError } from '../../library.ts'
import { shelf } from '../isolate/memory.ts'
import {
  checkFormatVersion,
  FORMAT_VERSION,
  type ShapeStore,
  shapeNotFound,
  usingStorage,
  writeSurely,
} from './shapes.ts'

export const NAME_PREFIX = 'names/'
const NAME = /^(?![0-9a-f]{32}$)[a-z0-9][\w.-]{0,63}$/i
// New contents must show within a minute, though the isolate, Workers Cache and a browser each keep the old in turn.
const TRUST_MS = 15_000
export const NAMED_REPLY_SECONDS = 20

const known = shelf<{ id: string; seen: number }>('name')

/** A stored shape, and the name that it was asked for by, if it was. */
export interface ShapeRef {
  id: string
  name?: string
}

export function isName(text: string): boolean {
  return NAME.test(text)
}

export function checkName(name: string): void {
  if (isName(name)) return
  const expected =
    'up to 64 of a-z, A-Z, 0-9, ".", "_" and "-", starting with a letter or digit, and not an id\'s 32 hex digits'
  throw new ZetlandError('bad-option', `The name is ${quote(name)}; expected ${expected}.`)
}

/** What the name pointed at, if this isolate looked a moment ago. */
export function recentIdOf(name: string): string | undefined {
  const entry = known.get(name)
  return entry && Date.now() - entry.seen < TRUST_MS ? entry.id : undefined
}

export async function lookUpName({ bucket }: ShapeStore, name: string): Promise<string> {
  const seen = Date.now()
  const before = known.get(name)
  const object = await usingStorage(() => bucket.head(NAME_PREFIX + name))
  if (!object) throw shapeNotFound()
  const { formatVersion, id } = object.customMetadata ?? {}
  checkFormatVersion(formatVersion)
  // The name may have been pointed elsewhere while R2 answered.
  if (known.get(name) === before) known.set(name, { id, seen }, 0)
  return id
}

/** One write, so a reader sees the old shape or the new. Gives whether the name is new. */
export async function pointName({ bucket }: ShapeStore, name: string, id: string): Promise<boolean> {
  const key = NAME_PREFIX + name
  const isNew = !(await usingStorage(() => bucket.head(key)))
  await writeSurely(
    () => bucket.put(key, new Uint8Array(), { customMetadata: { formatVersion: FORMAT_VERSION, id } }),
    async () => (await bucket.head(key))?.customMetadata?.id === id,
  )
  forget(name)
  return isNew
}

export async function deleteName({ bucket }: ShapeStore, name: string): Promise<void> {
  await usingStorage(() => bucket.delete(NAME_PREFIX + name))
  forget(name)
}

/** It leaves a stale entry in place of the old one, by which a look-up in flight can tell that it is out of date. */
function forget(name: string): void {
  known.set(name, { id: '', seen: -Infinity }, 0)
}
