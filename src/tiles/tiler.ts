// Tiles from shapes that are prepared and in memory.
import { type CutFeature, tryCell } from '../kernel/tile-cut.ts'
import type { TileAddress } from '../kernel/tiles.ts'
import { Dictionary, type Row } from './dictionary.ts'
import { type LayerOptions, type Layers, layersOf, type Names } from './options.ts'
import type { Prepared } from './prepare.ts'
import { ALL_LEVELS, findCell } from './pyramid.ts'
import { makeTile, requestFor, type Tile, type TileRequest } from './tile.ts'
import { type TileJson, tileJsonOf, warningsOf } from './tile-json.ts'

/** A dictionary is started again once it has this many values, so that it stays small however many there are. */
const MAX_VALUES = 65_536

export class Tiler {
  /** Those of preparing, and then what the tiles so far had to thin. */
  readonly warnings: string[]
  readonly #prepared: Prepared
  readonly #layers: Layers
  /** The rows that have been made with this dictionary, by key, or 0. */
  #rows = new Int32Array(0)
  #dictionary = new Dictionary([])

  constructor(prepared: Prepared, options: LayerOptions) {
    this.#prepared = prepared
    this.#layers = layersOf(prepared.summary, options)
    this.warnings = warningsOf(prepared.summary, this.#layers)
  }

  tile(tile: TileAddress): Tile {
    const request = this.#requestFor(tile)
    const making = makeTile(request)
    let step = making.next()
    while (!step.done) step = making.next(this.#rowsOf(step.value, request.names))
    this.note(tile[0], step.value.warnings)
    return step.value
  }

  /** Adds what a tile had to thin to the warnings. */
  note(zoom: number, warnings: string[]): void {
    for (const thinned of warnings) {
      const warning = `At zoom ${zoom}: ${thinned}`
      if (!this.warnings.includes(warning)) this.warnings.push(warning)
    }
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

  #rowsOf(features: CutFeature[], names: Names): { rows: Row[]; dictionary: Dictionary } {
    if (this.#dictionary.names !== names || this.#dictionary.values.length > MAX_VALUES) {
      this.#dictionary = new Dictionary(names)
      this.#rows = new Int32Array(this.#prepared.featureCount)
    }
    const [known, dictionary] = [this.#rows, this.#dictionary]
    const rows = features.map(({ key }) => (known[key] ||= dictionary.rowOf(this.#prepared.attributesOf(key))))
    return { rows, dictionary }
  }

  #requestFor(tile: TileAddress): TileRequest {
    const { cells, nodes, summary } = this.#prepared
    return requestFor(tile, cells[findCell(nodes, tile).cell], summary, this.#layers)
  }
}
