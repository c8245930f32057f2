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
}
