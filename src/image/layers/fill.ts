import type { FillValues } from '../style/values.ts'
import { frameOf, type TileBatches } from './batches.ts'
import { paintOf, type Surface, withLayerOpacity } from './surface.ts'

/** Every interior, and then every outline. */
export function paintFills(given: Surface, tiles: TileBatches<FillValues>[]): void {
  withLayerOpacity(given, tiles[0].batches[0].values['fill-layer-opacity'], (surface) => {
    for (const way of ['fill', 'outline'] as const) {
      for (const tile of tiles) {
        for (const { values, features } of tile.batches) {
          if (way === 'outline' && !values['fill-antialias']) continue
          const own = way === 'outline' ? values['fill-outline-color'] : undefined
          const pattern = own ? undefined : values['fill-pattern']
          const paint = paintOf(surface, own ?? values['fill-color'], pattern, values['fill-opacity'])
          const frame = frameOf(tile, tile.square.box, values['fill-translate'], surface.view.scale)
          if (paint) surface.painter[way](features, frame, paint)
        }
      }
    }
  })
}
