/** A byte offset into the kernel's memory. */
export type Address = number

/** What assembly/index.ts exports. Each function is documented where it is defined. */
export interface KernelExports {
  memory: WebAssembly.Memory
  RESULTS: WebAssembly.Global
  allocate(bytes: number): Address
  arenaTop(): Address
  release(mark: Address): void

  encodeRings(
    xy: Address,
    pointCount: number,
    ringEnds: Address,
    ringCount: number,
    factor: number,
    continuesRing: boolean,
    out: Address,
  ): Address
  beginDecoding(text: Address, end: Address): number
  decodeBatch(factor: number, out: Address, capacity: number, ringEnds: Address): number

  encodeFlexValues(
    values: Address,
    count: number,
    columns: number,
    factors: Address,
    totals: Address,
    alphabet: Address,
    out: Address,
  ): Address
  decodeFlexValues(
    text: Address,
    end: Address,
    columns: number,
    factors: Address,
    totals: Address,
    chunkOf: Address,
    out: Address,
    capacity: number,
  ): number

  beginScanning(xy: Address, zm: Address, capacity: number): void
  scanJsonPositions(at: Address, count: number, onlyOne: boolean): number
  scanWktPositions(at: Address, count: number, onlyOne: boolean, dimensions: number, thirdIsMeasure: boolean): number
  skipJsonNumbers(at: Address): Address

  beginPlane(factor: number, step: number, west: number, south: number, isMercator: boolean, perDegree: number): void
  beginSource(count: number): void
  addSourcePoints(xy: Address, first: number, count: number): void
  dropRepeats(ringOffsets: Address, ringCount: number): void
  findArcs(ringOffsets: Address, ringKinds: Address, ringCount: number, maxVisits: number): void
  rankPaths(
    count: number,
    refOffsets: Address,
    refs: Address,
    lengths: Address,
    costs: Address,
    gains: Address,
    order: Address,
  ): void
  measureWithin(west: number, south: number, east: number, north: number): void
  measure(
    sourceRuns: Address,
    sourceRunCount: number,
    drawn: Address,
    drawnRuns: Address,
    drawnRunCount: number,
    arePoints: boolean,
    samples: number,
    out: Address,
  ): void

  setChains(table: Address, count: number, refs: Address): void
  noteContainment(): void
  setPrices(chunkPrices: Address, flatPrice: number): void
  allowMoves(west: number, south: number, east: number, north: number): void
  rateShortcuts(count: number, willNudge: boolean): void
  beginChoosing(): void
  choosePaths(price: number, outcomes: Address): void
  keepChosen(): void
  keepWithin(tolerance: number): void
  countKept(): number
  beginVertices(expected: number): void
  updateVertices(): boolean
  nudgeVertices(price: number): void
  untangle(tolerance: number, mayAddVertices: boolean): number
  vertexLayout(): Address
  readVertices(first: number, count: number, out: Address): void
}
