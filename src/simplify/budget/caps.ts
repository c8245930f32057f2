// Holds paths to a limit on their points.

import { type Rating, UNDERLAY_SHARE } from './rating.ts'
import type { Row } from './rows.ts'

const BISECTIONS = 14
const LAMBDA_RANGE = [1e-12, 1e9]

/** For a Rating: the share of its natural points that each row can have, and how many they have in all. */
export function heldShares(rows: Row[], wantedBy: Map<number, number>): { shares: number[]; most: number } {
  const wanted = rows.map(({ path, owner }) => (wantedBy.get(owner) as number) * (path === owner ? 1 : UNDERLAY_SHARE))
  const shares = rows.map(({ slot, maxSegments }) =>
    Math.min(1, maxSegments / sumInSlot(rows, slot, (row) => wanted[row])),
  )
  return { shares, most: wanted.reduce((sum, segments, row) => sum + segments * shares[row], 0) }
}

/** For each row, how many segments its slot has too many. */
export function excesses(rows: Row[], segmentsOf: (row: number) => number): number[] {
  return rows.map(({ slot, maxSegments }) => sumInSlot(rows, slot, segmentsOf) - maxSegments)
}

/** Bisects, for all slots at once, for the lowest lambda that keeps each within its count less a reserve. */
export function holdToCaps(rating: Rating, reserves: number[]): void {
  const { rows, floors, chains } = rating
  const brackets = rows.map(() => [...LAMBDA_RANGE])
  const setFloors = (lambdas: number[]): void => {
    floors.fill(0)
    for (const [row, lambda] of lambdas.entries()) {
      for (const ref of chains.refs.subarray(chains.refOffsets[row], chains.refOffsets[row + 1]))
        floors[ref >> 1] = Math.max(floors[ref >> 1], lambda)
    }
    rating.choose(0, true)
  }
  for (let step = 0; step < BISECTIONS; step++) {
    const middles = brackets.map(([low, high]) => Math.sqrt(low * high))
    setFloors(middles)
    for (const [row, excess] of excesses(rows, (each) => rating.estimateAt(0, each).segments).entries())
      brackets[row][Number(excess + reserves[row] <= 0)] = middles[row]
  }
  setFloors(brackets.map(([, high]) => high))
}

function sumInSlot(rows: Row[], slot: number, countOf: (row: number) => number): number {
  let sum = 0
  for (let row = slot; rows[row]?.slot === slot; row++) sum += countOf(row)
  return sum
}
