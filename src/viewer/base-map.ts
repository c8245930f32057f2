// What is under the shape: the built-in world, and over it the service's streets, if this caller may have them.
import { addProtocol, type ImageSource, type Map as MapLibreMap, type StyleSpecification } from 'maplibre-gl'
import { MAX_WORLD_ZOOM, worldTile } from '../library.ts'
import { addressOf, ask, ignoreRefusal, meansNoStreets, stylesFor, viewOptions } from '../playground/service.ts'

const TILE_SIZE = 256
/** MapLibre's zoom is for tiles of twice that size. */
const ZOOM_OFFSET = 1
const REST_MS = 150

export function worldStyle(): StyleSpecification {
  const scale = devicePixelRatio > 1 ? 2 : 1
  addProtocol('world', async ({ url }) => {
    const [z, x, y] = url.slice('world://'.length).split('/').map(Number)
    return { data: await createImageBitmap(new ImageData(await worldTile(z, x, y, scale), TILE_SIZE * scale)) }
  })
  return {
    version: 8,
    sources: {
      world: { type: 'raster', tiles: ['world://{z}/{x}/{y}'], tileSize: TILE_SIZE, maxzoom: MAX_WORLD_ZOOM },
    },
    layers: [
      {
        id: 'world',
        type: 'raster',
        source: 'world',
        maxzoom: MAX_WORLD_ZOOM - ZOOM_OFFSET + 1,
        paint: { 'raster-fade-duration': 0 },
      },
    ],
  }
}

/**
 * One picture of the whole view, drawn again when the map comes to rest: unlike tiles, it cuts no label and has one credit.
 * It goes under the layer `above`. Gives a function that draws it again.
 */
export function addStreets(
  map: MapLibreMap,
  above: string,
  { key, style }: Record<string, string | undefined>,
): () => void {
  let rest: number | undefined
  const draw = async (turn: number | undefined): Promise<void> => {
    const styles = await stylesFor(key)
    if (styles.length === 0 || style === 'world' || turn !== rest) return
    const { clientWidth, clientHeight } = map.getContainer()
    const [[west, south], [east, north]] = map.getBounds().toArray()
    const view = viewOptions(map.getCenter(), map.getZoom() + ZOOM_OFFSET, clientWidth, clientHeight)
    const options = { ...view, style: styles.find((each) => each === style) ?? styles[0], scaleBar: 'false', key }
    // The picture is repeated on each copy of the world, so one that is any wider would overlap itself.
    const picture = east - west < 360 && (await ask(addressOf('v1/image', options)))
    const image = picture && !picture.warnings.some(meansNoStreets) && (await createImageBitmap(picture.blob))
    if (turn !== rest) return
    if (map.getLayer('streets')) map.setLayoutProperty('streets', 'visibility', image ? 'visible' : 'none')
    if (!image) return
    const coordinates: ImageSource['coordinates'] = [
      [west, north],
      [east, north],
      [east, south],
      [west, south],
    ]
    if (!map.getSource('streets')) {
      map.addSource('streets', { type: 'image', coordinates })
      map.addLayer({ id: 'streets', type: 'raster', source: 'streets', paint: { 'raster-fade-duration': 0 } }, above)
    }
    map.getSource<ImageSource>('streets')?.updateImage({ image, coordinates })
  }
  const refresh = (): void => {
    clearTimeout(rest)
    rest = window.setTimeout(() => draw(rest).catch(ignoreRefusal), REST_MS)
  }
  map.on('moveend', refresh)
  map.on('remove', () => {
    clearTimeout(rest)
    rest = undefined
  })
  refresh()
  return refresh
}
