// Streets as a base map. Where a regional archive ends, the built-in world goes on.

import { type Rgba, rgbaOf } from '../kernel/canvas.ts'
import type { Box } from '../kernel/layers.ts'
import type { Base } from './base-map.ts'
import type { ImageRequest } from './request.ts'
import { isWithin, squaresOf } from './resources/cover.ts'
import { USUAL_FONT } from './resources/glyphs.ts'
import type { Loader } from './resources/loader.ts'
import { openStyle } from './resources/open-style.ts'
import type { StyleResources } from './resources/style-resources.ts'
import type { Scene } from './scene.ts'
import { loadStreets, type Streets } from './streets.ts'
import type { View } from './view.ts'
import { drawWorld, LAND, loadWorld, MAX_WORLD_ZOOM } from './world/world.ts'

export async function loadStreetBase({ view, shapes }: Scene, request: ImageRequest, loader: Loader): Promise<Base> {
  const resources = await openStyle(request, loader)
  const terms = { mayBeCut: request.edgeLabels === 'cut', isUnderGeometry: shapes.partKinds.length > 0 }
  const streets = await loadStreets(resources, view, terms, loader)
  const base = {
    content: streets.isOpaque ? 'flat' : 'translucent',
    credit: streets.credits.join(' · ') || undefined,
    glyphs: (codePoints: Set<number>) => resources.glyphs(plainestFont(resources), codePoints),
    placeLabels: streets.placeLabels,
    drawLabels: streets.drawLabels,
  } as const
  const covered = coveredBy(resources, streets, request, view)
  if (!covered)
    return { ...base, drawGround: (canvas) => streets.drawGround(canvas, [[0, 0, view.width, view.height]]) }

  const world = view.zoom <= MAX_WORLD_ZOOM ? await loadWorld(view) : undefined
  const where = covered.length > 0 ? 'Part of the view is' : 'The view is'
  // A tile that could not be read leaves a gap too.
  const cause = loader.isComplete ? 'outside the archive' : 'without tiles from the archive'
  if (!world)
    loader.warn(`${where} ${cause}, and is plain ground: the built-in world is too coarse past zoom ${MAX_WORLD_ZOOM}.`)
  const colours = coloursOf(resources)
  return {
    ...base,
    ...(covered.length === 0 && { content: 'flat', credit: undefined, isPlain: !world }),
    drawGround(canvas) {
      if (world) drawWorld(canvas, view, world, colours)
      else canvas.clear(colours?.land ?? LAND)
      streets.drawGround(canvas, covered)
    },
  }
}

/** The parts of the view that the archive covers, unless that is all of it. */
function coveredBy(
  { style }: StyleResources,
  { sources }: Streets,
  request: ImageRequest,
  view: View,
): Box[] | undefined {
  const vector = [...sources].filter(([name]) => style.sources[name].type === 'vector')
  if (vector.length !== 1) return undefined
  const [[name, { gaps, about }]] = vector
  const { url = '' } = style.sources[name] as { url?: string }
  if (!request.archive && !url.startsWith('pmtiles://')) return undefined
  // A base map has a tile for every place that it covers, even the sea. Other archives leave out empty tiles.
  const isBaseMap = style.layers.some((layer) => 'source-layer' in layer && layer['source-layer'] === 'earth')
  const outside = gaps.filter((gap) => isBaseMap || !isWithin(gap, about?.bounds))
  if (outside.length === 0) return undefined
  const isOutside = new Set(outside.map(({ x, y }) => `${x} ${y}`))
  return squaresOf(view, outside[0].z).flatMap(({ x, y, box }) => (isOutside.has(`${x} ${y}`) ? [] : [box]))
}

/** One that the style names, as its server may have no other. */
function plainestFont({ style }: StyleResources): string {
  const stacks = style.layers.flatMap((layer) => {
    const fonts = layer.type === 'symbol' && layer.layout?.['text-font']
    return Array.isArray(fonts) && fonts.every((font) => typeof font === 'string' && /[A-Z]/.test(font[0]))
      ? fonts.join()
      : []
  })
  return stacks.find((stack) => /regular/i.test(stack)) ?? stacks[0] ?? USUAL_FONT
}

/** Those of a Protomaps style, so that the world matches the streets beside it. */
function coloursOf({ style }: StyleResources): { land: Rgba; water: Rgba } | undefined {
  const [land, water] = ['earth', 'water'].map((id) => {
    const layer = style.layers.find((each) => each.id === id)
    const colour = layer?.type === 'fill' && layer.paint?.['fill-color']
    return typeof colour === 'string' && /^#[\da-f]{6}$/i.test(colour) ? rgbaOf(`${colour.slice(1)}ff`) : undefined
  })
  return land === undefined || water === undefined ? undefined : { land, water }
}
