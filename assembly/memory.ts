// One stack-like arena. The host notes its top before a job and restores it afterwards.

const PAGE_BITS = 16
// SIMD code may read a few vectors past the end of a block.
const OVERRUN: usize = 128
/** JavaScript would take any higher address for a negative number. */
const MAX_BYTES: usize = 0x7fff0000
/** What the arena's top is after a trap for want of memory. */
const EXHAUSTED: usize = 0

let top: usize = (__heap_base + 15) & ~15

/** Uninitialised, 16-byte aligned, and directly after the previous block. */
export function allocate(bytes: usize): usize {
  const start = top
  top = (start + bytes + 15) & ~15
  const missingPages = <i32>((top + OVERRUN) >> PAGE_BITS) + 1 - memory.size()
  if (max(bytes, top) > MAX_BYTES || (missingPages > 0 && memory.grow(missingPages) < 0)) {
    top = EXHAUSTED
    unreachable()
  }
  return start
}

function allocateEach(length: i32, bytes: usize): usize {
  return allocate(<usize>min<u64>(<u64>(<u32>length) * bytes, usize.MAX_VALUE))
}

export function arenaTop(): usize {
  return top
}

export function release(mark: usize): void {
  top = mark
}

/** A bare pointer with array syntax: no header and no bounds check. */
@unmanaged
export class Slice<T> {
  [key: number]: T

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()))
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()), value)
  }
}

export function slice<T>(length: i32): Slice<T> {
  return changetype<Slice<T>>(allocateEach(length, sizeof<T>()))
}

/** A slice with every byte set to `byte`: 0 gives zeros, 255 gives -1 in any signed integer type. */
export function filledSlice<T>(length: i32, byte: u8): Slice<T> {
  const result = slice<T>(length)
  memory.fill(changetype<usize>(result), byte, (<usize>length) << alignof<T>())
  return result
}

/** An array of unmanaged objects, laid end to end. */
@unmanaged
export class Records<T> {
  [key: number]: T

  @inline
  @operator('[]')
  get(index: i32): T {
    return changetype<T>(changetype<usize>(this) + <usize>index * offsetof<T>())
  }
}

export function records<T>(length: i32): Records<T> {
  return changetype<Records<T>>(allocateEach(length, offsetof<T>()))
}

/** One unmanaged object, zeroed. */
export function record<T>(): T {
  return changetype<T>(filledSlice<u8>(<i32>offsetof<T>(), 0))
}

/** Where a call leaves its further results, as 32-bit integers. Each caller documents its own slots. */
export const RESULTS: usize = memory.data(32, 16)

/** @inline */
export function setResult(slot: i32, value: i32): void {
  store<i32>(RESULTS + ((<usize>slot) << 2), value)
}
