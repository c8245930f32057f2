// The built-in world, as a Leaflet layer.
import L from 'leaflet'
import { worldTile } from '../../library.ts'

export class WorldLayer extends L.GridLayer {
  constructor() {
    // Under any streets, so that it shows while they are on their way.
    super({ zIndex: 0 })
  }

  override createTile({ x, y, z }: L.Coords, done: L.DoneCallback): HTMLElement {
    const scale = L.Browser.retina ? 2 : 1
    const side = this.getTileSize().x * scale
    const canvas = Object.assign(document.createElement('canvas'), { width: side, height: side })
    worldTile(z, x, y, scale).then(
      (pixels) => {
        canvas.getContext('2d')?.putImageData(new ImageData(pixels, side), 0, 0)
        done(undefined, canvas)
      },
      (error) => done(error, canvas),
    )
    return canvas
  }
}
