// Turns `fillBy` and `highlight` into a look for each feature of the input.

import { LINE, type Model, POINT, POLYGON, type Warn } from '../../geometry/model.ts'
import { findFeature } from '../../geometry/select.ts'
import { type Colour, opacityOf, withOpacity } from '../../map/colour.ts'
import { LAYERS, type MapFeature, type MapModel, type Theme } from '../../map/features.ts'
import type { ImageRequest } from '../request.ts'
import { colouringOf } from './fill-by.ts'
import type { Legend } from './legend.ts'
import { shortened } from './typeface.ts'

const MAX_NAME_LENGTH = 32
/** So that streets show through. */
const FILL_OPACITY_ON_STREETS = 0.6
const QUIET = { colour: '7d8590', fillOpacity: 0.12, opacityOfKeys: 0.4 }
const HIGHLIGHT_OUTLINE = '23282d'
/** In pixels, unless `strokeWidth` is given. */
const WIDTHS = { border: 0.75, line: 3, quiet: 1, highlight: 3 }

type Role = 'plain' | 'quiet' | 'highlight'

export function themed(model: Model, request: ImageRequest, warn: Warn): { model: MapModel; legend?: Legend } {
  const { fillBy, highlight, basemap } = request
  if (!fillBy && highlight === undefined) return { model }
  const colouring = fillBy && colouringOf(model, fillBy, warn)
  const chosen = highlight === undefined ? undefined : findFeature(model, highlight, 'highlight')
  if (chosen?.warning) warn(chosen.warning)
  const fillOpacity = basemap === 'streets' || basemap === 'tiles' ? FILL_OPACITY_ON_STREETS : 1
  const fillOf = (colour: Colour): Colour => withOpacity(colour, opacityOf(colour) * fillOpacity)
  const themesFor = (role: Role): Theme[][] =>
    colouring?.keys.map(({ colour }) => keyedThemes(colour, fillOf(colour), role, request)) ?? [
      unkeyedThemes(role, request),
    ]
  const [usual, raised] = [themesFor(chosen ? 'quiet' : 'plain'), themesFor('highlight')]
  const themes = model.features.map((_, at) => (at === chosen?.index ? raised : usual)[colouring?.keyIndexes[at] ?? 0])
  const features = chosen
    ? model.features.with(chosen.index, { ...model.features[chosen.index], layer: LAYERS.highlight } as MapFeature)
    : model.features
  const kind = [POLYGON, LINE].find((each) => model.partKinds.includes(each)) ?? POINT
  const keys = colouring?.keys.map(({ name, colour }) => ({
    name: shortened(name, MAX_NAME_LENGTH),
    colour: kind === POLYGON ? fillOf(colour) : colour,
  }))
  return {
    model: { ...model, features, themes },
    legend: fillBy && keys && { heading: shortened(fillBy.property, MAX_NAME_LENGTH), keys, kind },
  }
}

function keyedThemes(colour: Colour, fill: Colour, role: Role, { isGiven, marker = 'dot' }: ImageRequest): Theme[] {
  const faded = (each: Colour): Colour =>
    withOpacity(each, opacityOf(each) * (role === 'quiet' ? QUIET.opacityOfKeys : 1))
  const widthOf = (usual: number): number | undefined => (isGiven.strokeWidth ? undefined : usual)
  const isRaised = role === 'highlight'
  const border = isGiven.stroke ? undefined : isRaised ? HIGHLIGHT_OUTLINE : 'ffffff'
  return [
    { shape: marker, over: { 'marker-color': faded(colour) }, under: isRaised ? { 'marker-size': 'large' } : {} },
    { over: { stroke: faded(colour) }, width: widthOf(WIDTHS.line * (isRaised ? 2 : 1)) },
    {
      over: { fill },
      under: { stroke: border, 'fill-opacity': opacityOf(faded(fill)) },
      width: widthOf(isRaised ? WIDTHS.highlight : WIDTHS.border),
    },
  ]
}

function unkeyedThemes(role: Role, { isGiven }: ImageRequest): Theme[] {
  const { colour, fillOpacity } = QUIET
  const paint = {
    stroke: colour,
    'stroke-opacity': 1,
    fill: colour,
    'fill-opacity': fillOpacity,
    'marker-color': colour,
  }
  const theme: Theme =
    role === 'quiet'
      ? { over: { ...paint, 'marker-size': 'small', 'stroke-width': '' }, width: WIDTHS.quiet }
      : { under: { 'marker-size': 'large' }, width: isGiven.strokeWidth ? undefined : WIDTHS.highlight }
  return [theme, theme, theme]
}
