// Tiles from shapes that are prepared and in memory.
import { cutCell } from '../kernel/tile-cut.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import type { Attributes } from './attributes.ts'
import type { Table } from './mvt.ts'
import { pickFields } from './options.ts'
import type { Prepared } from './prepare.ts'
import { ALL_LEVELS, findCell, levelAt } from './pyramid.ts'
import { makeTile, type Tile, type TileRequest } from './tile.ts'
import { type TileJson, tileJsonOf } from './tile-json.ts'

export class Tiler {
  /** Those of preparing, and then what the tiles so far had to thin. */
  readonly warnings: string[]
  readonly #prepared: Prepared
  readonly #names: Table['names']
  readonly #hasLabels: boolean
  readonly #attributes: Attributes[] = []

  constructor(prepared: Prepared, { properties, labels = false }: { properties?: string; labels?: boolean }) {
    this.warnings = [...prepared.summary.warnings]
    this.#prepared = prepared
    this.#names = pickFields(prepared.summary.fieldNames, properties)
    this.#hasLabels = labels
    this.#attributes.length = prepared.featureCount
  }

  tile(tile: TileAddress): Tile {
    const making = makeTile(this.#requestFor(tile))
    let step = making.next()
    while (!step.done)
      step = making.next(step.value.map((key) => (this.#attributes[key] ??= this.#prepared.attributesOf(key))))
    for (const thinned of step.value.warnings) {
      const warning = `At zoom ${tile[0]}: ${thinned}`
      if (!this.warnings.includes(warning)) this.warnings.push(warning)
    }
    return step.value
  }

  /** Whether nothing reaches the tile at any level, so that every tile inside it is the same as it. */
  isPlain(tile: TileAddress): boolean {
    return (
      findCell(this.#prepared.nodes, tile).isLeaf && cutCell(this.#requestFor(tile), { level: ALL_LEVELS }).pieces === 0
    )
  }

  tileJson(template: string): TileJson {
    return tileJsonOf({ ...this.#prepared.summary, warnings: this.warnings }, template, this.#names, this.#hasLabels)
  }

  #requestFor(tile: TileAddress): TileRequest {
    const { cells, nodes, summary } = this.#prepared
    const cell = cells[findCell(nodes, tile).cell]
    const level = levelAt(tile[0], summary.maxZoom)
    return { cell, grid: summary.grid, tile, hasLabels: this.#hasLabels, level, names: this.#names }
  }
}
