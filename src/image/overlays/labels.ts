// Places the caller's labels with the street labels' engine. Lengths are in pixels before `scale`.
import { ZetlandError } from '../../errors.ts'
import { LINE, POINT, POLYGON, pointsOf, type Warn } from '../../geometry/model.ts'
import type { Canvas } from '../../kernel/canvas.ts'
import type { Box } from '../../kernel/layers.ts'
import { LAYERS } from '../../map/features.ts'
import type { Sides } from '../../map/request.ts'
import { counted, quote } from '../../wording.ts'
import { paintSymbols } from '../layers/symbol.ts'
import type { Scene } from '../scene.ts'
import { LINES, POINTS } from '../sources/tile.ts'
import { StyleLayer, type ZoomedLayer } from '../style/layer.ts'
import type { SymbolValues } from '../style/values.ts'
import type { Room } from '../symbols/collision.ts'
import { MeasuredLine, piecesWithin } from '../symbols/lines.ts'
import { Look } from '../symbols/look.ts'
import { type PlacedSymbol, placeLayer } from '../symbols/placement.ts'
import { pathsOf, poleOf, type Site, sitesOf } from './label-sites.ts'
import type { Markers } from './markers.ts'
import { FONT, type Typeface } from './typeface.ts'

/** No picture has room for more. */
const MOST_TRIED = 4000
const [SIZE, HIGHLIGHT_SIZE, MAX_EMS] = [12, 14, 9]
const [INK, QUIET_INK] = ['#23282d', '#5c636b']
/** From a marker to its label. */
const GAP = 2
/** Among this many polygons, or one to this many pixels, a label much wider than its own would seem to be a neighbour's. */
const [CROWD, CROWDED_AREA, MOST_OVERHANG] = [50, 3000, 1.3]
/** A polygon smaller than this is labelled as a point is. */
const SPECK = 14
/** Text follows a line's course in steps of this, and not its every wiggle. */
const LINE_STEP = 12
/** The engine rounds to whole units. */
const UNITS = 16
/** In about nanoseconds. */
const WORK = { character: 1500, point: 100, pole: 500_000 }

type Way = 'center' | 'left' | 'right' | 'top' | 'bottom' | 'line-center' | 'line'
/** A way to set the text, and the point or line to set it on. */
type Attempt = [way: Way, path: number[]]

export interface Labels {
  draw(canvas: Canvas): void
  /** That it took to place them. */
  work: number
}

const layers = new Map<Way, ZoomedLayer<SymbolValues>>()

export async function placeLabels(
  scene: Scene,
  { reaches }: Markers,
  { room, typeface, maxWork }: { room: Room; typeface: Typeface; maxWork: number },
  warn: Warn,
): Promise<Labels> {
  const { scale } = scene.view
  const {
    sites: all,
    count,
    polygons,
  } = sitesOf(
    scene,
    reaches.map((sides) => sides.map((side) => side / scale) as Sides),
  )
  const isOpen = ([, [x, y]]: Attempt): boolean => room.isFree({ box: [x, y, x, y] }, 'never')
  const sites: Site[] = []
  for (let at = 0; at < all.length && sites.length < MOST_TRIED; at++)
    if (all[at].kind !== POINT || beside(all[at]).some(isOpen)) sites.push(all[at])
  await typeface.learn(sites.map(({ text }) => text))

  let work = 0
  const spend = (amount: number): void => {
    work += amount
    if (work > maxWork)
      throw new ZetlandError('too-large', 'The labels are too many to place here. Use the library or the command.')
  }
  const isCrowded = polygons > Math.min(CROWD, 1 + (room.width * room.height) / CROWDED_AREA)
  const attemptsFor = (site: Site): Attempt[] => {
    if (site.kind === POINT) return beside(site)
    const width = Math.min(MAX_EMS * SIZE, typeface.widthOf(site.text, SIZE))
    if (site.kind === POLYGON && isCrowded && site.layer === LAYERS.input && width > site.width * MOST_OVERHANG)
      return []
    const [start, end] = pointsOf(scene.shapes, site.part)
    spend((end - start) * WORK.point + (site.kind === POLYGON ? WORK.pole : 0))
    return site.kind === LINE ? along(scene, site, room) : within(scene, site)
  }
  const placing = { room, lettering: typeface.lettering, mayBeCut: false }
  const box: Box = [0, 0, room.width * UNITS, room.height * UNITS]
  const sheet = { box, scale: 1 / UNITS, x: 0, y: 0, unitsPerPixel: UNITS, stretch: 1 }
  const symbols: PlacedSymbol[] = []
  const unwritable: string[] = []
  let written = 0
  for (const site of sites) {
    if (!typeface.canWrite(site.text)) {
      unwritable.push(site.text)
      continue
    }
    for (const attempt of attemptsFor(site)) {
      const [way, path] = attempt
      const type = path.length > 2 ? LINES : POINTS
      if (type === POINTS && !isOpen(attempt)) continue
      spend(site.text.length * WORK.character)
      const features = [{ look: lookOf(site, way, scene), type, paths: [path.map((length) => length * UNITS)] }]
      const placed = placeLayer([{ ...sheet, features }], placing)
      symbols.push(...placed)
      written += Math.sign(placed.length)
      if (placed.length > 0) break
    }
  }
  const crowdedOut = count - written - unwritable.length
  if (crowdedOut > 0) warn(`Left out ${counted(crowdedOut, 'label')} of ${count}: no room.`)
  if (unwritable.length > 0)
    warn(
      `Left out ${counted(unwritable.length, 'label')} of ${count}, such as ${quote(unwritable[0])}: ${typeface.whyNot(unwritable[0])}`,
    )
  return {
    work,
    draw: (canvas) => symbols.length > 0 && canvas.layers((painter) => paintSymbols(painter, symbols, scale)),
  }
}

/** To the right, to the left, above and below. To the side, it is level with a pin's head. */
function beside({ x, y, reach = [0, 0, 0, 0] }: Pick<Site, 'x' | 'y' | 'reach'>): Attempt[] {
  const [above, after, below, before] = reach
  const level = y - Math.max(0, above - Math.max(after, below))
  return [
    ['left', [x + after + GAP, level]],
    ['right', [x - before - GAP, level]],
    ['bottom', [x, y - above - GAP]],
    ['top', [x, y + below + GAP]],
  ]
}

/** At its pole, or a little up or down from that, where a marker or another label is there. */
function within(scene: Scene, site: Site): Attempt[] {
  const { width, height } = site
  if (Math.max(width, height) < SPECK) return beside({ ...site, reach: [height / 2, width / 2, height / 2, width / 2] })
  const pole = Math.min(width, height) >= 1 && poleOf(scene, site)
  if (!pole) return []
  const { x, y, clearance } = pole
  const moves = [0, 1, -1, 2, -2, 3, -3].map((lines) => lines * SIZE).filter((move) => Math.abs(move) <= clearance)
  // Beside the pole, it may yet fit where the image's edge would cut it.
  return [...moves.map((move): Attempt => ['center', [x, y + move]]), ...beside(pole).slice(0, 2)]
}

/** On the longest stretch in view: at its middle, or wherever it is straight enough, or else level beside it. */
function along(scene: Scene, site: Site, { width, height }: Room): Attempt[] {
  const path = pathsOf(scene, site, LINE_STEP)[0].map((length) => length * UNITS)
  const pieces = piecesWithin(path, [0, 0, width * UNITS, height * UNITS]).map((piece) =>
    piece.map((units) => units / UNITS),
  )
  const [longest] = pieces
    .map((piece) => ({ piece, line: new MeasuredLine(piece) }))
    .sort((a, b) => b.line.length - a.line.length)
  if (!longest) return []
  const middle = longest.line.at(longest.line.length / 2) ?? site
  return [['line-center', longest.piece], ['line', longest.piece], ...beside({ ...middle, reach: [2, 2, 2, 2] })]
}

function lookOf({ text, layer }: Site, way: Way, { highlight }: Scene): Look {
  const size = layer === LAYERS.highlight ? HIGHLIGHT_SIZE : SIZE
  const ink = highlight && layer === LAYERS.input ? QUIET_INK : INK
  if (!layers.has(way)) layers.set(way, layerFor(way))
  return new Look(
    (layers.get(way) as ZoomedLayer<SymbolValues>).valuesOf({
      type: 'Point',
      properties: { text: text.normalize(), size, ink },
    }),
  )
}

function layerFor(way: Way): ZoomedLayer<SymbolValues> {
  const placement = way.startsWith('line')
    ? // Above the line, so as not to hide it.
      { 'symbol-placement': way, 'symbol-spacing': 400, 'text-offset': [0, -0.9], 'text-max-angle': 30 }
    : { 'text-anchor': way, 'text-justify': 'auto', 'text-max-width': MAX_EMS }
  const layout = { 'text-field': ['get', 'text'], 'text-font': [FONT], 'text-size': ['get', 'size'], 'text-padding': 1 }
  const paint = { 'text-color': ['get', 'ink'], 'text-halo-color': '#ffffffe6', 'text-halo-width': 1.5 }
  return new StyleLayer({ id: 'label', type: 'symbol', layout: { ...layout, ...placement }, paint }).at({ zoom: 0 })
}
