// The typed boundary of assembly/modules/tiles.ts. Each function is documented where it is defined.
import wasm from '#wasm/tiles'
import type { Address, ArenaExports, Handle, KernelExports } from './exports.ts'
import { type Instance, type JobRunner, jobRunner } from './instance.ts'

/** Besides the kinds of a model's parts. */
export const LABEL = 3
/** A tile is 2 to this many units a side, and a level is a zoom plus this. */
export const EXTENT_BITS = 12
export const LEVELS = 32

/** The integers that the shapes are held in: `world` of them round the equator, counted from `west` and `north`. */
export interface Grid {
  world: number
  west: number
  north: number
}

export type TileAddress = readonly [z: number, x: number, y: number]

interface TileExports extends ArenaExports, Pick<KernelExports, 'createPlane' | 'createSource' | 'addPoints'> {
  projectPoints(xy: Address, count: number, world: number): void
  createShapes(
    source: Handle<'source'>,
    partOffsets: Address,
    partKinds: Address,
    groups: Address,
    groupCount: number,
    world: number,
    goesRound: boolean,
    earliest: number,
    finest: number,
  ): Handle<'shapes'>
  tilesCrossed(shapes: Handle<'shapes'>): number
  selectAll(shapes: Handle<'shapes'>, westmost: number, eastmost: number): Handle<'selection'>
  select(
    shapes: Handle<'shapes'>,
    parent: Handle<'selection'>,
    ...rest: [...TileAddress, counts: Address]
  ): Handle<'selection'>
  keysIn(shapes: Handle<'shapes'>, selection: Handle<'selection'>): Address
  writeCell(shapes: Handle<'shapes'>, selection: Handle<'selection'>, maxLevel: number): Address

  createView(world: number, west: number, north: number, ...tile: TileAddress): Handle<'view'>
  createDetail(
    kinds: number,
    level: number,
    thinnedKinds: number,
    thinnedLevel: number,
    grain: number,
    block: number,
  ): Handle<'detail'>
  cutTile(
    cell: Address,
    length: number,
    view: Handle<'view'>,
    detail: Handle<'detail'>,
    maxBytes: number,
    maxSegments: number,
    isTrial: boolean,
  ): Address
}

export type TileKernel = Instance<TileExports>

export const withTileKernel: JobRunner<TileExports> = jobRunner(wasm)
