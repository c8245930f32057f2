/** The layout of a Chain in assembly/fit/chains.ts, where the flags and fields are explained. */
export const CHAIN_WORDS = 8
export const CHAIN_FIELD = { endRef: 0, flags: 1, minSegments: 2, ringTags: 3, weight: 4, minPrice: 5 } as const
export const CHAIN_FLAG = { alone: 1, loop: 2, open: 4, underlay: 8 } as const

/** The runs of arcs that the kernel is to simplify, as a column for each field. */
export interface ChainTable {
  /** Every chain's arcs, one chain after another. */
  refs: Int32Array
  endRef: Int32Array
  flags: Int32Array
  minSegments: Int32Array
  ringTags: Int32Array
  weight: Float32Array
}
