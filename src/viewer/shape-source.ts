// A stored shape's tiles. They are fetched here, as MapLibre would hide a missing tile and drop each tile's warnings.
import { addProtocol, type LngLat, MercatorCoordinate, type VectorSourceSpecification } from 'maplibre-gl'
import { ask, ServiceError } from '../playground/service.ts'
import type { TileJson } from '../tiles.ts'

/** The browser's copy may be of a shape that has since been deleted, so the service is always asked. */
export async function fetchTileJson(address: string): Promise<TileJson> {
  return JSON.parse(await (await ask(address, { cache: 'no-cache' })).blob.text())
}

export class ShapeSource {
  readonly specification: VectorSourceSpecification
  readonly #maxZoom: number
  /** By z/x/y, for the tiles that had to leave something out. */
  readonly #warnings = new Map<string, string[]>()

  constructor({ tiles: [template], maxzoom }: TileJson, onFailure: (error: ServiceError) => void) {
    this.#maxZoom = maxzoom
    // With `bounds`, MapLibre would not ask for the tile next door, which draws half of an outline that is on their border.
    this.specification = { type: 'vector', tiles: ['shape://{z}/{x}/{y}'], maxzoom }
    addProtocol('shape', async ({ url }, { signal }) => {
      const tile = url.slice('shape://'.length)
      try {
        const { blob, warnings } = await ask(template.replace('{z}/{x}/{y}', tile), { signal })
        if (warnings.length > 0) this.#warnings.set(tile, warnings)
        return { data: await blob.arrayBuffer() }
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error
        onFailure(error)
        return { data: new ArrayBuffer(0) }
      }
    })
  }

  /** What the tile that is shown at this place and zoom left out. */
  warningsAt(place: LngLat, zoom: number): string[] {
    const z = Math.max(0, Math.min(this.#maxZoom, Math.floor(zoom)))
    const { x, y } = MercatorCoordinate.fromLngLat(place.wrap())
    return this.#warnings.get([z, Math.floor(x * 2 ** z), Math.floor(y * 2 ** z)].join('/')) ?? []
  }
}
