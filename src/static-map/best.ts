// `method=best`: tells the engine what things cost in this URL, and writes what it bought.
import type { Bounds } from '../geometry/planar.ts'
import { opacityOf } from '../map/colour.ts'
import type { StyledShapes } from '../map/shapes.ts'
import { markerParts } from '../map/shapes.ts'
import type { Style } from '../map/styles.ts'
import { fitLength } from '../simplify/budget/length.ts'
import type { Budget, Inking } from '../simplify/goal.ts'
import { simplify } from '../simplify/simplify.ts'
import type { Source } from '../simplify/source.ts'
import { type Draft, writeDraft } from './draft.ts'
import { markerAt, type RankedMarker, rankMarkers } from './markers.ts'
import type { UrlWriter } from './url-writer.ts'

/** Beyond this, more characters buy nothing visible, and choosing among shortcuts takes too much memory. */
const MAX_USEFUL_LENGTH = 100_000
/** With more room than this beside an empty URL, the coarsest drawing need not be checked first. */
const AMPLE_ROOM = 400
/** Markers get the digits that place them to this many pixels. */
const MARKER_PIXELS = 0.25
/** Other markers may be written with fewer digits than the first, but take no less than this share of its length. */
const LEAST_MARKER_SHARE = 0.6

/** The coarsest drawing, if even that is too long. Vertices may move within `area`. */
export function drawBest(shapes: StyledShapes, source: Source, writer: UrlWriter, area: Bounds): Draft {
  const { styles, partStyles, bounds } = shapes
  const { provider } = writer.request
  const { maxPaths = Infinity, maxPathPoints = Infinity, maxMarkers = Infinity, maxOverlays = Infinity } = provider
  const maxLength = Math.min(writer.request.maxLength, MAX_USEFUL_LENGTH)
  const usual = styles[partStyles[0]]
  const hasPaths = source.arcs.count > 0
  const firstRoom = maxLength - (hasPaths ? writer.baseLength(usual) : writer.write([], []).length)

  const parts = markerParts(shapes)
  const digits = Math.max(0, Math.min(6, Math.ceil(Math.log10(source.plane.perDegree / MARKER_PIXELS))))
  const leastMarkerCost =
    parts.length > 0 ? writer.markerCost(markerAt(shapes, parts[0], digits)) * LEAST_MARKER_SHARE : 1
  const affordable = Math.min(maxMarkers, maxOverlays, Math.ceil(Math.max(0, firstRoom) / leastMarkerCost) + 1)
  const markers = parts.length > 0 ? rankMarkers(shapes, parts, source.plane.perDegree, digits, affordable) : []
  const firstMarkers = (count: number): RankedMarker[] => markers.slice(0, count).sort((a, b) => a.part - b.part)

  const costs: number[] = []
  const pathCost: Budget['pathCost'] = (style, isStroked, isFilled) => {
    const { stroke, fill, width } = styles[style]
    const key = style * 4 + Number(isStroked) * 2 + Number(isFilled)
    costs[key] ??= writer.pathCost(usual, {
      stroke: isStroked ? stroke : undefined,
      fill: isFilled ? fill : undefined,
      width,
    })
    return costs[key]
  }
  // Where a fill is the default for every path, going without one saves nothing.
  const savesFills = source.arcs.count > 1 && pathCost(partStyles[0], true, false) < pathCost(partStyles[0], true, true)
  const overlays = {
    ...{ partStyles, area, maxPaths, maxPathPoints, maxOverlays },
    paints: styles.map((style) => paintOf(style, savesFills)),
    isCutAt180: provider.antimeridian === 'cut' && (bounds[0] < -180 || bounds[2] > 180),
    markers: hasPaths ? markers.map((marker) => ({ gain: marker.gain, cost: writer.markerCost(marker) })) : [],
  }
  const attempt = (room: number): Draft & { spent?: number } => {
    const simplified = simplify(source, { room, pointCost: writer.pointCost(), pathCost, overlays })
    const draft = writeDraft(shapes, writer, simplified, firstMarkers(hasPaths ? (simplified.spent?.markers ?? 0) : 1))
    // A coast may cross 180 degrees more often than was allowed for.
    const excess = draft.paths - Math.min(maxPaths, maxOverlays - draft.markers.length)
    if (excess > 0) overlays.maxPaths = Math.max(1, Math.min(overlays.maxPaths, draft.paths - excess) - excess)
    return { ...draft, spent: simplified.spent?.characters }
  }

  const coarsest = firstRoom < AMPLE_ROOM ? attempt(0) : undefined
  if (coarsest && coarsest.length > maxLength) return coarsest
  let best: Draft = fitLength(maxLength, firstRoom, attempt)
  // Whatever room the outlines left goes to more markers.
  for (let tooMany = markers.length + 1; tooMany - best.markers.length > 1; ) {
    const count = (best.markers.length + tooMany) >> 1
    const draft = writeDraft(shapes, writer, best.simplified, firstMarkers(count))
    if (draft.length <= maxLength) best = draft
    else tooMany = count
  }
  return best
}

function paintOf({ stroke, fill, width, isUnderlay }: Style, savesFills: boolean): Inking {
  const isOpaque = !!stroke && opacityOf(stroke) === 1
  // No circle wider than the stroke fits in a ring this small. Some services draw only whole widths.
  const coveredArea = isOpaque && savesFills ? Math.PI * (Math.floor(width) / 2) ** 2 : 0
  return { isStroked: !!stroke, isFilled: !!fill, isOpaque, coveredArea, isUnderlay }
}
