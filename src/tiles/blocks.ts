// Features' attributes in blocks of bytes, for a packed file. Nothing is escaped, and what a tile does not want is never
// decoded. A long text that many features have is stored once, as a row of its own after theirs.
//
//     row      its length | its id + 1, or 0 | (field * 4 + type | value) for each property
import { PbfReader, PbfWriter } from 'pbf'
import { discard } from '../buffers.ts'
import type { Attributes, Value } from './attributes.ts'
import type { Names } from './options.ts'
import type { Prepared } from './prepare.ts'
import { writeText } from './text.ts'

const BLOCK_BYTES = 8192
const LONG_TEXT = 128
const [TEXT, NUMBER, BOOLEAN, SHARED_TEXT] = [0, 1, 2, 3]
const TYPES = 4

const decoder = new TextDecoder('utf-8', { ignoreBOM: true, fatal: false })

export interface Blocks {
  blocks: Uint8Array[]
  /** The key that each block starts at. */
  firstKeys: number[]
}

/** Gives the blocks with these indices, which are in order. */
export type FetchBlocks = (indices: number[]) => Promise<Uint8Array[]>

export function blocksOf({ featureCount, attributesOf }: Prepared): Blocks {
  const sharedTexts: string[] = []
  // A long text's key, from its second use on.
  const keys = new Map<string, number | undefined>()
  const sharedKey = (text: string): number | undefined => {
    if (text.length < LONG_TEXT) return undefined
    if (!keys.has(text)) return void keys.set(text, undefined)
    if (keys.get(text) === undefined) keys.set(text, featureCount + sharedTexts.push(text) - 1)
    return keys.get(text)
  }
  const writeRow = (key: number, pbf: PbfWriter): void => {
    const row: Attributes = key < featureCount ? attributesOf(key) : [null, 0, sharedTexts[key - featureCount]]
    pbf.writeVarint((row[0] ?? -1) + 1)
    for (let at = 1; at < row.length; at += 2) {
      const value = row[at + 1] as Value
      const shared = typeof value === 'string' && key < featureCount ? sharedKey(value) : undefined
      const type = typeof value === 'number' ? NUMBER : typeof value === 'boolean' ? BOOLEAN : TEXT
      pbf.writeVarint((row[at] as number) * TYPES + (shared === undefined ? type : SHARED_TEXT))
      if (shared !== undefined) pbf.writeVarint(shared)
      else if (typeof value === 'string') writeText(pbf, value)
      else if (typeof value === 'number') pbf.writeDouble(value)
      else pbf.writeBoolean(value)
    }
  }
  const result: Blocks = { blocks: [], firstKeys: [] }
  const pbf = new PbfWriter()
  for (let key = 0; key < featureCount + sharedTexts.length; pbf.pos = 0) {
    result.firstKeys.push(key)
    while (key < featureCount + sharedTexts.length && pbf.pos < BLOCK_BYTES) pbf.writeRawMessage(writeRow, key++)
    result.blocks.push(pbf.buf.slice(0, pbf.pos))
  }
  discard(pbf.buf)
  return result
}

/** With only the fields that have `names`. */
export async function readAttributes(
  keys: number[],
  names: Names,
  firstKeys: number[],
  fetch: FetchBlocks,
): Promise<Attributes[]> {
  const references: [row: Attributes, at: number][] = []
  const readRows = async (wanted: number[], isWanted: (field: number) => boolean): Promise<Map<number, Attributes>> => {
    const keysByBlock = new Map<number, number[]>()
    let block = 0
    for (const key of Uint32Array.from(new Set(wanted)).sort()) {
      while (firstKeys[block + 1] <= key) block++
      keysByBlock.get(block)?.push(key) ?? keysByBlock.set(block, [key])
    }
    const blocks = await fetch([...keysByBlock.keys()])
    const rows = new Map<number, Attributes>()
    for (const [at, [block, own]] of [...keysByBlock].entries()) {
      const pbf = new PbfReader(blocks[at])
      for (let key = firstKeys[block], next = 0; next < own.length; key++) {
        const end = pbf.readVarint() + pbf.pos
        if (key === own[next]) rows.set(own[next++], readRow(pbf, end, isWanted, references))
        pbf.pos = end
      }
    }
    return rows
  }
  const rows = await readRows(keys, (field) => names[field] !== undefined)
  const sharedKeys = references.map(([row, at]) => row[at] as number)
  const texts = await readRows(sharedKeys, () => true)
  for (const [row, at] of references) row[at] = (texts.get(row[at] as number) as Attributes)[2]
  return keys.map((key) => rows.get(key) as Attributes)
}

/** A shared text is left as its key, and its place is added to `references`. */
function readRow(
  pbf: PbfReader,
  end: number,
  isWanted: (field: number) => boolean,
  references: [row: Attributes, at: number][],
): Attributes {
  const id = pbf.readVarint()
  const row: Attributes = [id === 0 ? null : id - 1]
  while (pbf.pos < end) {
    const tag = pbf.readVarint()
    const [field, type] = [Math.floor(tag / TYPES), tag % TYPES]
    if (type === TEXT && !isWanted(field)) {
      pbf.pos = pbf.readVarint() + pbf.pos
      continue
    }
    const value =
      type === TEXT ? decoder.decode(pbf.readBytes()) : type === NUMBER ? pbf.readDouble() : pbf.readVarint()
    if (!isWanted(field)) continue
    row.push(field, type === BOOLEAN ? value === 1 : value)
    if (type === SHARED_TEXT) references.push([row, row.length - 1])
  }
  return row
}
