// The typed boundary of assembly/modules/tiles.ts. Each function is documented where it is defined.
import wasm from '#wasm/tiles'
import type { Address, ArenaExports, Handle, KernelExports } from './exports.ts'
import { type Instance, type JobRunner, jobRunner } from './instance.ts'

/** Besides the kinds of a model's parts. */
export const LABEL = 3
/** A tile is 2 to this many units a side, and a level is a zoom plus this. */
export const EXTENT_BITS = 12
export const LEVELS = 32
export const PRIORITIES = 512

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
  writeCell(shapes: Handle<'shapes'>, selection: Handle<'selection'>, maxLevel: number): Address

  createView(world: number, west: number, north: number, ...tile: TileAddress): Handle<'view'>
  survey(
    cell: Address,
    length: number,
    view: Handle<'view'>,
    maxLevel: number,
    hasLabels: boolean,
    byLevel: Address,
    byPriority: Address,
  ): void
  cutTile(
    cell: Address,
    length: number,
    view: Handle<'view'>,
    maxLevel: number,
    isKept: Address,
    hasLabels: boolean,
    capacity: number,
  ): Address
}

export type TileKernel = Instance<TileExports>

export const withTileKernel: JobRunner<TileExports> = jobRunner(wasm)
