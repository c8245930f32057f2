// Which of a tile's features each layer takes. A city's tile has thousands of features, but of only a few dozen kinds,
// so they are sorted into kinds once, and each layer then judges the kinds.
import type { StyleLayer } from '../style/layer.ts'
import type { Description } from '../style/property.ts'
import { Reads } from '../style/reads.ts'
import { describerOf, type SourceTile, type TileLayer } from './tile.ts'

interface Kinds {
  descriptions: Description[]
  /** For each feature, its place in `descriptions`. */
  kindOf: Int32Array
}

/** The kinds of one source layer, for a set of style layers that draw it. */
export class Sorter {
  readonly #reads = new Reads()
  readonly #kinds = new Map<TileLayer, Kinds>()
  /** So that a kind is the same object in every tile. */
  readonly #shared = new Map<string, Description>()

  /** Symbols are told apart by their names, which are too many for kinds, so only their filters count. */
  add({ json }: StyleLayer): void {
    this.#reads.add(json.filter)
    if (json.type !== 'symbol') this.#reads.add(json.layout).add(json.paint)
    if (json.paint?.['line-gradient'])
      this.#reads.add([
        ['get', 'mapbox_clip_start'],
        ['get', 'mapbox_clip_end'],
      ])
  }

  /** Calls `take` with each feature, in order, that `judge` gives a verdict for. */
  select<Verdict>(
    tile: SourceTile,
    layer: TileLayer,
    judge: (kind: Description) => Verdict | undefined,
    take: (index: number, verdict: Verdict) => void,
  ): void {
    const { descriptions, kindOf } = this.#kindsOf(tile, layer)
    const verdicts = descriptions.map(judge)
    if (verdicts.every((verdict) => verdict === undefined)) return
    for (let index = 0; index < kindOf.length; index++) {
      const verdict = verdicts[kindOf[index]]
      if (verdict !== undefined) take(index, verdict)
    }
  }

  #kindsOf(tile: SourceTile, layer: TileLayer): Kinds {
    let kinds = this.#kinds.get(layer)
    if (kinds) return kinds
    const describe = describerOf(tile, layer, this.#reads)
    const places = new Map<Description, number>()
    kinds = { descriptions: [], kindOf: new Int32Array(layer.ranges.length / 3) }
    for (let index = 0; index < kinds.kindOf.length; index++) {
      const description = describe(index)
      const place = places.get(description) ?? kinds.descriptions.push(this.#sharedAs(description)) - 1
      places.set(description, place)
      kinds.kindOf[index] = place
    }
    this.#kinds.set(layer, kinds)
    return kinds
  }

  #sharedAs(description: Description): Description {
    if (description.geometry) return description
    const key = JSON.stringify(description)
    if (!this.#shared.has(key)) this.#shared.set(key, description)
    return this.#shared.get(key) as Description
  }
}

/** Gives each layer the sorter that it shares with the others on its source layer. */
export function sortersOf(layers: StyleLayer[]): Map<StyleLayer, Sorter> {
  const sorters = new Map<string, Sorter>()
  return new Map(
    layers.map((layer) => {
      const key = JSON.stringify([layer.json.source, layer.json['source-layer'], layer.json.type === 'symbol'])
      const sorter = sorters.get(key) ?? new Sorter()
      sorters.set(key, sorter)
      sorter.add(layer)
      return [layer, sorter]
    }),
  )
}

/** Works `judge` out once for each description. */
export function remembering<Verdict>(judge: (kind: Description) => Verdict): (kind: Description) => Verdict {
  const verdicts = new Map<Description, Verdict>()
  return (kind) => {
    let verdict = verdicts.get(kind)
    if (verdict === undefined && !verdicts.has(kind)) {
      verdict = judge(kind)
      verdicts.set(kind, verdict)
    }
    return verdict as Verdict
  }
}
