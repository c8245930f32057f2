// How much of a cell to draw. src/kernel/tile-cut.ts explains the fields.
import { record } from '../../memory'

@unmanaged
export class Detail {
  kinds: i32
  level: i32
  thinnedKinds: i32
  thinnedLevel: i32
  grain: i32
  block: i32

  @inline
  has(kind: i32): bool {
    return (this.kinds & (1 << kind)) !== 0
  }

  @inline
  merges(kind: i32): bool {
    return this.grain > 0 && (this.thinnedKinds & (1 << kind)) !== 0
  }
}

export function createDetail(
  kinds: i32,
  level: i32,
  thinnedKinds: i32,
  thinnedLevel: i32,
  grain: i32,
  block: i32,
): Detail {
  const detail = record<Detail>()
  detail.kinds = kinds
  detail.level = level
  detail.thinnedKinds = thinnedKinds
  detail.thinnedLevel = thinnedLevel
  detail.grain = grain
  detail.block = block
  return detail
}
