// Gets ready everything that goes above the geometry: markers, notes and labels.
import type { Canvas } from '../../kernel/canvas.ts'
import { quote } from '../../wording.ts'
import type { Base } from '../base-map.ts'
import type { ImageRequest } from '../request.ts'
import { callersGlyphs, fetchGlyphs, USUAL_FONT } from '../resources/glyphs.ts'
import type { Loader } from '../resources/loader.ts'
import type { Scene } from '../scene.ts'
import { Room } from '../symbols/collision.ts'
import { isPlainGround } from '../world/world.ts'
import { loadIcons } from './icons.ts'
import { type Layout, layOut, layOutWithRoom, type Materials } from './layout.ts'
import { linesOf } from './legend.ts'
import { drawMarkers, reserveMarkers } from './markers.ts'
import { drawNotes } from './note.ts'
import { SCALE_BAR_CHARACTERS } from './scale-bar.ts'
import { Typeface } from './typeface.ts'

/** Room is made for one of these before a street map is fetched, and gives its own. */
const LIKELY_CREDITS = { archive: '© OpenStreetMap', other: '© OpenMapTiles © OpenStreetMap contributors' }

export interface Furniture {
  /** What it has taken, for the base map's labels to keep clear of. */
  room: Room
  /** That it took to place it. */
  work: number
  draw(canvas: Canvas): void
}

/** The scene, with its view settled. Only the base map's own credit and lettering are still unknown. */
export async function settle(scene: Scene, request: ImageRequest, loader: Loader): Promise<Layout & Materials> {
  const { scale, iconHosts, attribution, scaleBar, basemap } = request
  const looks = scene.usedLooks
  const icons = await loadIcons(looks, scale, iconHosts, loader)
  const unheld = looks.find((look) => look.label && icons.pictureOf(look))
  if (unheld && request.label !== 'marker-symbol')
    loader.warn(`Left out each marker-symbol, such as ${quote(unheld.label)}, whose marker is a marker-url icon.`)
  const credit = creditOf(
    basemap === 'streets' ? LIKELY_CREDITS[request.archive ? 'archive' : 'other'] : undefined,
    attribution,
  )
  const materials = { icons, typeface: new Typeface(), credit }
  await materials.typeface.learn([
    ...looks.flatMap(({ label }) => (label && !icons.outlineOf(label) ? label : [])),
    ...captionsOf(scene, request, materials.credit),
    ...(scaleBar || isPlainGround(basemap, scene.view) ? [SCALE_BAR_CHARACTERS] : []),
  ])
  return { ...layOutWithRoom(scene, request, materials), ...materials }
}

export async function furnish(
  settled: Layout & Materials,
  base: Base,
  request: ImageRequest,
  loader: Loader,
  maxWork: number,
): Promise<Furniture> {
  const { warn } = loader
  const { scene, icons, typeface } = settled
  const { attribution, glyphs, scale, width, height } = request
  const address = base.glyphs ? undefined : callersGlyphs(glyphs, loader)
  typeface.more = base.glyphs ?? (address && ((codes) => fetchGlyphs(address, USUAL_FONT, codes, loader)))
  const credit = creditOf(base.credit, attribution)
  const captions = captionsOf(scene, request, credit)
  const isPlain = !!base.isPlain
  let layout: Layout = settled
  if (typeface.more || credit !== settled.credit || isPlain !== isPlainGround(request.basemap, scene.view)) {
    await typeface.learn(isPlain ? [...captions, SCALE_BAR_CHARACTERS] : captions)
    layout = layOut(scene, request, { icons, typeface, credit, isPlain })
  }
  const { markers, notes, warnings } = layout
  warnings.forEach(warn)
  const garbled = captions.find((text) => !typeface.canWrite(text))
  if (garbled) warn(`Could not write all of ${quote(garbled)}: ${typeface.whyNot(garbled)}`)

  const room = new Room(width, height)
  if (base.placeLabels || scene.labels.length > 0) {
    for (const { box } of notes) room.take({ box }, 'reserved')
    reserveMarkers(room, markers, scale)
  }
  // The engine brings the evaluator of styles with it, which a picture with no labels need not load.
  const engine = scene.labels.length > 0 ? await import('./labels.ts') : undefined
  const labels = await engine?.placeLabels(scene, markers, { room, typeface, maxWork }, warn)
  return {
    room,
    work: labels?.work ?? 0,
    draw(canvas) {
      drawMarkers(canvas, markers, icons, typeface, scale)
      labels?.draw(canvas)
      drawNotes(canvas, notes, typeface, scale)
    },
  }
}

function creditOf(base: string | undefined, own: ImageRequest['attribution']): string | undefined {
  return (own !== false && [base, own].filter(Boolean).join(' · ')) || undefined
}

function captionsOf({ legend }: Scene, request: ImageRequest, credit: string | undefined): string[] {
  const keys = legend && request.legend !== false ? linesOf(legend) : []
  return [credit, request.title, ...keys].filter((text) => text !== undefined)
}
