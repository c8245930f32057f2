/** A byte offset into the kernel's memory. */
export type Address = number

/** One of the kernel's records. Each is made from those before it, so calls cannot come out of order. */
export type Handle<Kind extends string> = Address & { readonly kind: Kind }
type AnyPoints = Handle<'points' | 'source' | 'vertices'>

/** What every module exports. */
export interface ArenaExports {
  memory: WebAssembly.Memory
  RESULTS: WebAssembly.Global
  allocate(bytes: number): Address
  arenaTop(): Address
  release(mark: Address): void
}

/** What assembly/modules/kernel.ts exports. Each function is documented where it is defined. */
export interface KernelExports extends ArenaExports {
  createPlane(
    factor: number,
    step: number,
    west: number,
    south: number,
    perDegree: number,
    isMercator: boolean,
    isMap: boolean,
    hasCells: boolean,
    isVerbatim: boolean,
  ): Handle<'plane'>
  createPoints(plane: Handle<'plane'>, xy: Address, count: number): Handle<'points'>
  longitudeOf(points: AnyPoints, point: number): number
  latitudeOf(points: AnyPoints, point: number): number
  measure(
    points: AnyPoints,
    runs: Address,
    runCount: number,
    areMarkers: boolean,
    targets: AnyPoints,
    targetRuns: Address,
    targetRunCount: number,
    view: Handle<'points'>,
    samples: number,
    out: Address,
  ): number

  createSource(plane: Handle<'plane'>, ringOffsets: Address, ringCount: number): Handle<'source'>
  addPoints(source: Handle<'source'>, xy: Address, first: number, count: number): void
  inputOf(source: Handle<'source'>, point: number): number
  markNodes(source: Handle<'source'>, dimensions: Address, marks: Address, firsts: Address): number
  cutArcs(source: Handle<'source'>, dimensions: Address, marks: Address, capacity: number, ...out: Address[]): number
  measureArcs(source: Handle<'source'>, points: Address, count: number, lengths: Address, sweeps: Address): void
  rankPaths(source: Handle<'source'>, count: number, ...columns: Address[]): void

  createChains(source: Handle<'source'>, count: number, isWide: boolean, ...columns: Address[]): Handle<'chains'>
  keepWithin(chains: Handle<'chains'>, tolerance: number): void
  keepEvery(chains: Handle<'chains'>, chain: number, source: Handle<'source'>, start: number, step: number): void

  createCosts(escaped: bigint, plain: number): Handle<'costs'>
  rateShortcuts(
    chains: Handle<'chains'>,
    costs: Handle<'costs'>,
    weights: Address,
    count: number,
    willNudge: boolean,
  ): Handle<'shortcuts'>
  finestErrorOf(shortcuts: Handle<'shortcuts'>): number
  choosePoints(shortcuts: Handle<'shortcuts'>, lambdas: Address, ...out: Address[]): void
  keepChosen(shortcuts: Handle<'shortcuts'>, vertices: Handle<'vertices'>): void

  createVertices(
    chains: Handle<'chains'>,
    isDrawn: Address,
    ringOffsets: Address,
    ringRefs: Address,
    ringCount: number,
    area: Address,
  ): Handle<'vertices'>
  placeVertices(vertices: Handle<'vertices'>): void
  nudge(vertices: Handle<'vertices'>, costs: Handle<'costs'>, lambdas: Address): void
  createRepair(
    vertices: Handle<'vertices'>,
    tolerance: number,
    mayEdit: boolean,
    mayAddVertices: boolean,
  ): Handle<'repair'>
  finish(repair: Handle<'repair'>): number
  costOf(vertices: Handle<'vertices'>, costs: Handle<'costs'>, end: number, isFirst: boolean): number
  firstVertexOf(vertices: Handle<'vertices'>, chain: number): number
  writePlaces(vertices: Handle<'vertices'>, end: number, xy: Address): void
  pointOf(vertices: Handle<'vertices'>, vertex: number): number
  isMoved(vertices: Handle<'vertices'>, vertex: number): number
}
