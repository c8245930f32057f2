// A base map from a MapLibre style: what it needs is fetched, its features are chosen, and then it can be painted.
import type { Canvas } from '../kernel/canvas.ts'
import type { Box } from '../kernel/layers.ts'
import { type GroundLayer, groundLayerOf } from './layers/ground.ts'
import { paintSymbols } from './layers/symbol.ts'
import { plainCredit } from './resources/credit.ts'
import type { Loader } from './resources/loader.ts'
import type { StyleResources } from './resources/style-resources.ts'
import { type Sorter, sortersOf } from './sources/selection.ts'
import { type LoadedSource, loadSource } from './sources/sources.ts'
import { layersAt } from './style/style.ts'
import type { SymbolValues } from './style/values.ts'
import type { Sheet } from './symbols/anchors.ts'
import { MARGIN, type Room } from './symbols/collision.ts'
import { Labelling } from './symbols/labelling.ts'
import type { PlacedSymbol } from './symbols/placement.ts'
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
  placeLabels(room: Room): Promise<void>
  /** The style's background is painted only in `boxes`. */
  drawGround(canvas: Canvas, boxes: Box[]): void
  drawLabels(canvas: Canvas): void
}

export async function loadStreets(
  resources: StyleResources,
  view: View,
  { mayBeCut, isUnderGeometry }: { mayBeCut: boolean; isUnderGeometry: boolean },
  loader: Loader,
): Promise<Streets> {
  // A style's tiles are 512 pixels, which is twice what Zetland's zoom is for.
  const zoom = Math.max(0, view.zoom - 1)
  const wholeZoom = Math.floor(zoom)
  const layers = layersAt(resources.style, zoom, loader.warn)
  const names = [...new Set(layers.flatMap(({ json }) => (json.type === 'background' ? [] : (json.source ?? []))))]
  const [loaded, imageNames] = await Promise.all([
    Promise.all(names.map((name) => loadSource(resources, name, view, zoom))),
    layers.some(({ reads }) => reads.hasImages) ? resources.imageNames(view.scale) : [],
  ])
  const sources = new Map(names.map((name, at) => [name, loaded[at]]))

  const needs: Needs = { glyphs: new Map(), images: new Set() }
  const sorters = sortersOf(layers)
  const context = { zoom, imageNames, canWrite: resources.canWrite }
  const canWrite = (text: string): boolean => {
    const isCovered = resources.canWrite?.(text.replaceAll(/[\s\ufffc]/g, '')) ?? true
    if (!isCovered) loader.warn(UNWRITTEN)
    else if (NEEDS_SHAPING.test(text)) loader.warn(UNSHAPED)
    return isCovered
  }
  const gathering = { view, wholeZoom, canWrite, reach: mayBeCut ? MARGIN + SYMBOL_REACH : SYMBOL_REACH / 2 }
  const drawn = layers.map((layer): GroundLayer | Sheet[] => {
    const [source, sorter] = [sources.get(layer.json.source ?? ''), sorters.get(layer) as Sorter]
    if (layer.json.type !== 'symbol') return groundLayerOf(layer, context, sorter, source, needs.images)
    const sheets = sheetsOf(layer, layer.at<SymbolValues>(context), sorter, source?.vector ?? [], gathering)
    noteNeeds(sheets, needs)
    return sheets
  })
  const labelling = new Labelling(resources, () => loader.isComplete)
  await labelling.load(needs, view.scale)

  const growth = 2 ** (view.zoom - 1 - wholeZoom)
  const lastGround = drawn.findLastIndex((layer) => !Array.isArray(layer) && !layer.isEmpty)
  // Text goes over the caller's fills wherever the style has it. One-way arrows may stay under bridges.
  const isLabels = (at: number): boolean =>
    at > lastGround || (isUnderGeometry && !!layers[at].json.layout?.['text-field'])
  let placed: PlacedSymbol[][] = []
  const paint = (canvas: Canvas, labels: boolean, boxes: Box[]): void =>
    canvas.layers((painter) => {
      const surface = { painter, view, growth, images: labelling.images, boxes }
      for (const [at, layer] of drawn.entries()) {
        if (isLabels(at) !== labels) continue
        if (Array.isArray(layer)) paintSymbols(painter, placed[at] ?? [], view.scale)
        else layer.paint(surface)
      }
    })
  return {
    sources,
    credits: creditsOf(resources, sources),
    isOpaque: drawn.some((layer) => !Array.isArray(layer) && layer.isOpaque),
    async placeLabels(room) {
      placed = await labelling.place(
        drawn.map((layer) => (Array.isArray(layer) ? layer : [])),
        room,
        mayBeCut,
      )
    },
    drawGround: (canvas, boxes) => paint(canvas, false, boxes),
    drawLabels: (canvas) => paint(canvas, true, []),
  }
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
