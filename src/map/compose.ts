// Everything that a map draws, as one model: the input, the overlays, and the circles and ends made from them.
import { ZetlandError } from '../errors.ts'
import { type Input, readModel } from '../formats/read.ts'
import type { Model, Warn } from '../geometry/model.ts'
import { inLngLatSystem, toLngLat } from '../geometry/reference-system.ts'
import { renumberParts } from '../geometry/select.ts'
import { type LimitOptions, Limits } from '../limits.ts'
import { circlesOf, endsOf } from './derived.ts'
import { LAYERS, type MapFeature, type MapModel } from './features.ts'
import type { PictureOptions, PictureRequest } from './request.ts'

type Read = (input: Input, options: LimitOptions) => Model

/** In longitude and latitude. The range of a lone input is left for the caller to check. */
export function compose(input: MapModel | null, request: PictureRequest, warn: Warn): MapModel {
  const { overlays, radius, ends, limits } = request
  if (input && overlays.length === 0 && radius === undefined && !ends) return inLngLatSystem(input, 'A map', warn)
  const given: MapModel[] = input ? [toLngLat(input, 'A map', warn)] : []
  for (const [at, overlay] of readOverlays(overlays, limits).entries()) {
    const warnOfIt: Warn = (message) => warn(`${nameOf(at, overlays)}: ${message}`)
    overlay.warnings.forEach(warnOfIt)
    const features = overlay.features.map((feature) => ({ ...feature, layer: LAYERS.firstOverlay + at }))
    given.push({ ...toLngLat(overlay, nameOf(at, overlays), warnOfIt), features })
  }
  return joined([
    ...given,
    ...(radius === undefined ? [] : [circlesOf(given, request, new Limits(limits), warn)]),
    ...(ends ? [endsOf(given, request, new Limits(limits), warn)] : []),
  ])
}

/** For front ends, whose `read` knows more formats. */
export function withOverlaysRead<Options extends PictureOptions>(options: Options, read: Read): Options {
  return options.overlay ? { ...options, overlay: readOverlays(options.overlay as Input[], options, read) } : options
}

/** Their formats are sniffed, as the options for reading describe the input. Together they have one input's limits. */
function readOverlays(
  overlays: readonly Input[],
  { maxBytes, maxPoints, maxFeatures }: LimitOptions,
  read: Read = readModel,
): Model[] {
  const limits = new Limits({ maxPoints, maxFeatures })
  let [points, features] = [0, 0]
  return overlays.map((overlay, at) => {
    try {
      const model = read(overlay, { maxBytes, maxPoints, maxFeatures })
      points += model.xy.length / 2
      features += model.features.length
      limits.checkPoints(points)
      limits.checkFeatures(features)
      return model
    } catch (error) {
      if (error instanceof ZetlandError) error.message = `${nameOf(at, overlays)}: ${error.message}`
      throw error
    }
  })
}

function nameOf(at: number, overlays: readonly Input[]): string {
  return overlays.length > 1 ? `Overlay ${at + 1}` : 'The overlay'
}

function joined(models: MapModel[]): MapModel {
  const total = (count: (model: Model) => number): number => models.reduce((sum, model) => sum + count(model), 0)
  const xy = new Float64Array(total((model) => model.xy.length))
  const ringOffsets = new Uint32Array(total((model) => model.ringOffsets.length - 1) + 1)
  const partKinds = new Uint8Array(total((model) => model.partKinds.length))
  const partOffsets = new Uint32Array(partKinds.length + 1)
  const features: MapFeature[] = []
  let [points, rings, parts] = [0, 0, 0]
  for (const model of models) {
    xy.set(model.xy, points * 2)
    partKinds.set(model.partKinds, parts)
    for (let at = 1; at < model.ringOffsets.length; at++) ringOffsets[rings + at] = model.ringOffsets[at] + points
    for (let at = 1; at < model.partOffsets.length; at++) partOffsets[parts + at] = model.partOffsets[at] + rings
    for (const feature of model.features) {
      const { geometry } = feature
      features.push(
        parts && geometry ? { ...feature, geometry: renumberParts(geometry, (part) => part + parts) } : feature,
      )
    }
    points += model.xy.length / 2
    rings += model.ringOffsets.length - 1
    parts += model.partKinds.length
  }
  return {
    xy,
    ringOffsets,
    partOffsets,
    partKinds,
    features,
    themes: models[0].themes,
    container: 'collection',
    warnings: [],
  }
}
