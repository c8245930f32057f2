// Joins the engine to a URL: loads a map's shapes, and writes what comes back.
import { RADIANS } from '../geometry/mercator.ts'
import { signedArea } from '../geometry/planar.ts'
import type { StyledShapes } from '../map/shapes.ts'
import type { Simplified } from '../simplify/finish.ts'
import { type Source, withSource } from '../simplify/source.ts'
import { type Look, pathsOf } from './holes.ts'
import type { PartMarker } from './markers.ts'
import type { UrlWriter, WrittenUrl } from './url-writer.ts'

/** A URL, with what it draws. */
export interface Draft extends WrittenUrl {
  simplified: Simplified
  markers: PartMarker[]
  /** The same, less whatever was added to the input. Good while the source is loaded. */
  inputUrl(): string
}

export function withMapSource<T>(
  shapes: StyledShapes,
  writer: UrlWriter,
  isUnshared: boolean,
  job: (source: Source) => T,
): T {
  const { digits, viewport } = writer
  return withSource(
    shapes,
    { bounds: shapes.bounds, digits, isMercator: true, isMap: true, perDegree: viewport.pixelsPerDegree, isUnshared },
    job,
  )
}

/** Stroked holes of at least `minCutArea` square pixels are cut out, besides those that the engine gave an underlay. */
export function writeDraft(
  shapes: StyledShapes,
  writer: UrlWriter,
  simplified: Simplified,
  markers: PartMarker[],
  minCutArea = Infinity,
): Draft {
  const { paths, ringPaths, partOffsets, spent } = simplified
  const lookOf = (part: number): Look => {
    const path = ringPaths[partOffsets[part]]
    const { stroke, fill, width } = shapes.styles[shapes.partStyles[paths.partOf(path)]]
    return {
      stroke: paths.underlays.has(path) ? undefined : stroke,
      fill: spent?.unfilled.has(path) ? undefined : fill,
      width,
    }
  }
  const write = (look: typeof lookOf, placed: PartMarker[]): WrittenUrl =>
    writer.write(pathsOf(simplified, look, holesOver(minCutArea, writer)), placed)
  const isAdded = (part: number): boolean => shapes.styles[shapes.partStyles[part]].isAdded
  const inputUrl = (): string =>
    write(
      (part) => (isAdded(paths.partOf(ringPaths[partOffsets[part]])) ? { width: 0 } : lookOf(part)),
      markers.filter(({ part }) => !isAdded(part)),
    ).url
  return { ...write(lookOf, markers), simplified, markers, inputUrl }
}

export function holesOver(pixels: number, { viewport }: UrlWriter): (hole: Float64Array) => boolean {
  return (hole) => (Math.abs(signedArea(hole)) * viewport.pixelsPerDegree ** 2) / Math.cos(hole[1] * RADIANS) >= pixels
}
