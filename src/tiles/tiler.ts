// Tiles from shapes that are prepared and in memory.
import { tryCell } from '../kernel/tile-cut.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import type { Attributes } from './attributes.ts'
import { type LayerOptions, type Layers, layersOf } from './options.ts'
import type { Prepared } from './prepare.ts'
import { ALL_LEVELS, findCell } from './pyramid.ts'
import { makeTile, requestFor, type Tile, type TileRequest } from './tile.ts'
import { type TileJson, tileJsonOf, warningsOf } from './tile-json.ts'

export class Tiler {
  /** Those of preparing, and then what the tiles so far had to thin. */
  readonly warnings: string[]
  readonly #prepared: Prepared
  readonly #layers: Layers
  readonly #attributes: Attributes[] = []

  constructor(prepared: Prepared, options: LayerOptions) {
    this.#prepared = prepared
    this.#layers = layersOf(prepared.summary, options)
    this.warnings = warningsOf(prepared.summary, this.#layers)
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

  /** Whether nothing reaches the tile at any level, so that at each zoom the tiles inside it are all alike. */
  isPlain(tile: TileAddress): boolean {
    if (!findCell(this.#prepared.nodes, tile).isLeaf) return false
    const request = this.#requestFor(tile)
    return tryCell(request, { ...request.detail, level: ALL_LEVELS }, 0).pieces === 0
  }

  tileJson(template: string): TileJson {
    return { ...tileJsonOf(this.#prepared.summary, template, this.#layers), warnings: [...this.warnings] }
  }

  #requestFor(tile: TileAddress): TileRequest {
    const { cells, nodes, summary } = this.#prepared
    return requestFor(tile, cells[findCell(nodes, tile).cell], summary, this.#layers)
  }
}
