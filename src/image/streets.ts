// A base map from a MapLibre style: what it needs is fetched, its features are chosen, and then it can be painted.
import type { Warn } from '../geometry/model.ts'
import type { Canvas } from '../kernel/canvas.ts'
import type { Box } from '../kernel/layers.ts'
import { type GroundLayer, groundLayerOf } from './layers/ground.ts'
import { paintSymbols } from './layers/symbol.ts'
import { plainCredit } from './resources/credit.ts'
import type { StyleResources } from './resources/style-resources.ts'
import { type Sorter, sortersOf } from './sources/selection.ts'
import { type LoadedSource, loadSource } from './sources/sources.ts'
import type { StyleLayer } from './style/layer.ts'
import { layersAt } from './style/style.ts'
import type { SymbolValues } from './style/values.ts'
import type { Sheet } from './symbols/anchors.ts'
import { MARGIN, type Room } from './symbols/collision.ts'
import { placeLayer } from './symbols/placement.ts'
import type { Lettering } from './symbols/shaping.ts'
import { type Needs, noteNeeds, sheetsOf } from './symbols/sheets.ts'
import { NEEDS_SHAPING } from './symbols/text.ts'
import type { View } from './view.ts'

/** In the style's pixels: how far a symbol may be from its anchor. */
const SYMBOL_REACH = 100
const UNWRITTEN = 'Left out labels in scripts that the built-in fonts lack. The glyphs option adds them.'
const UNSHAPED = 'Labels in Indic scripts, Tibetan, Burmese or Khmer are drawn letter by letter, and may be misspelt.'

export interface Streets {
  sources: Map<string, LoadedSource>
  credits: string[]
  isOpaque: boolean
  /** Before either is drawn. They keep clear of what has its room already. */
  placeLabels(room: Room): void
  /** The style's background is painted only in `boxes`. */
  drawGround(canvas: Canvas, boxes: Box[]): void
  drawLabels(canvas: Canvas): void
}

export async function loadStreets(
  resources: StyleResources,
  view: View,
  mayBeCut: boolean,
  warn: Warn,
): Promise<Streets> {
  // A style's tiles are 512 pixels, which is twice what Zetland's zoom is for.
  const zoom = Math.max(0, view.zoom - 1)
  const wholeZoom = Math.floor(zoom)
  const layers = layersAt(resources.style, zoom, warn)
  const names = [...new Set(layers.flatMap(({ json }) => (json.type === 'background' ? [] : (json.source ?? []))))]
  const [loaded, imageNames] = await Promise.all([
    Promise.all(names.map((name) => loadSource(resources, name, view, zoom))),
    layers.some(({ reads }) => reads.hasImages) ? resources.imageNames(view.scale) : [],
  ])
  const sources = new Map(names.map((name, at) => [name, loaded[at]]))

  const notes = new Set<string>()
  const needs: Needs = { glyphs: new Map(), images: new Set() }
  const sorters = sortersOf(layers)
  const context = { zoom, imageNames, canWrite: resources.canWrite }
  const canWrite = (text: string): boolean => {
    const isCovered = resources.canWrite?.(text.replaceAll(/[\s\ufffc]/g, '')) ?? true
    if (!isCovered) notes.add(UNWRITTEN)
    else if (NEEDS_SHAPING.test(text)) notes.add(UNSHAPED)
    return isCovered
  }
  const gathering = { view, wholeZoom, canWrite, reach: mayBeCut ? MARGIN + SYMBOL_REACH : SYMBOL_REACH / 2 }
  const drawn = layers.map((layer): GroundLayer | Sheet[] => {
    const [source, sorter] = [sources.get(layer.json.source ?? ''), sorters.get(layer) as Sorter]
    if (!isSymbol(layer)) return groundLayerOf(layer, context, sorter, source, needs.images)
    const sheets = sheetsOf(layer, layer.at<SymbolValues>(context), sorter, source?.vector ?? [], gathering)
    noteNeeds(sheets, needs)
    return sheets
  })
  for (const note of notes) warn(note)
  const lettering = await letteringOf(resources, needs, view.scale)

  const growth = 2 ** (view.zoom - 1 - wholeZoom)
  // Symbols that a style puts under some of its ground, such as one-way arrows, are drawn as part of the ground.
  const firstLabels = layers.findLastIndex((layer, at) => !isSymbol(layer) && !(drawn[at] as GroundLayer).isEmpty) + 1
  let placed: ReturnType<typeof placeLayer>[] | undefined
  const paint = (canvas: Canvas, from: number, to: number, boxes: Box[]): void =>
    canvas.layers((painter) => {
      const surface = { painter, view, growth, images: lettering.images, boxes }
      for (let at = from; at < to; at++) {
        const layer = drawn[at]
        if (Array.isArray(layer)) paintSymbols(painter, placed?.[at] ?? [], view.scale)
        else layer.paint(surface)
      }
    })
  return {
    sources,
    credits: creditsOf(resources, sources),
    isOpaque: drawn.some((layer) => !Array.isArray(layer) && layer.isOpaque),
    placeLabels(room) {
      // The top layer chooses first.
      placed = drawn
        .toReversed()
        .map((layer) => (Array.isArray(layer) ? placeLayer(layer, { room, lettering, mayBeCut }) : []))
        .reverse()
    },
    drawGround: (canvas, boxes) => paint(canvas, 0, firstLabels, boxes),
    drawLabels: (canvas) => paint(canvas, firstLabels, layers.length, []),
  }
}

function isSymbol({ json }: StyleLayer): boolean {
  return json.type === 'symbol'
}

async function letteringOf(resources: StyleResources, { glyphs, images }: Needs, scale: number): Promise<Lettering> {
  const [found, ...fonts] = await Promise.all([
    images.size > 0 ? resources.images(images, scale) : new Map(),
    ...Array.from(glyphs, async ([fontStack, codes]) => [fontStack, await resources.glyphs(fontStack, codes)] as const),
  ])
  return { images: found, fonts: new Map(fonts) }
}

function creditsOf({ style }: StyleResources, sources: Map<string, LoadedSource>): string[] {
  const credits = Array.from(sources, ([name, { about }]) => {
    const source = style.sources[name]
    return about
      ? about.attribution
      : source.type === 'geojson' && source.attribution && plainCredit(source.attribution)
  })
  const distinct = [...new Set(credits.filter((credit): credit is string => !!credit))]
  return distinct.filter((credit) => !distinct.some((other) => other !== credit && other.includes(credit)))
}
