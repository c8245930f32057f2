import { record, Slice, slice } from '../memory'

/** A binary heap of integers, the one with the largest key on top. */
@unmanaged
export class Heap {
  keys: Slice<f64>
  items: Slice<i32>
  size: i32

  static create(capacity: i32): Heap {
    const heap = record<Heap>()
    heap.keys = slice<f64>(capacity)
    heap.items = slice<i32>(capacity)
    return heap
  }

  push(key: f64, item: i32): void {
    const keys = this.keys
    const items = this.items
    let at = this.size++
    for (let parent = (at - 1) >> 1; at > 0 && keys[parent] < key; parent = (at - 1) >> 1) {
      keys[at] = keys[parent]
      items[at] = items[parent]
      at = parent
    }
    keys[at] = key
    items[at] = item
  }

  pop(): i32 {
    const keys = this.keys
    const items = this.items
    const top = items[0]
    const size = --this.size
    const key = keys[size]
    let at = 0
    for (let child = 1; child < size; child = at * 2 + 1) {
      child += i32(keys[child + 1] > keys[child]) & i32(child + 1 < size)
      if (keys[child] <= key) break
      keys[at] = keys[child]
      items[at] = items[child]
      at = child
    }
    keys[at] = key
    items[at] = items[size]
    return top
  }
}
