// A layer of a style, compiled when it is first drawn, and evaluated at a zoom.
import {
  Color,
  type FilterSpecification,
  interpolates,
  latest,
  type StylePropertySpecification,
} from '@maplibre/maplibre-gl-style-spec'
import { quote } from '../../wording.ts'
import { broken } from '../resources/fault.ts'
import {
  compileFilter,
  compileProperty,
  type Description,
  defaultOf,
  type Filter,
  type GlobalState,
  globalsAt,
  type Property,
} from './property.ts'
import { Reads } from './reads.ts'

export const LAYER_TYPES = ['background', 'fill', 'line', 'circle', 'raster', 'symbol'] as const
const GRADIENT_STEPS = 256

/** Values that are wanted at a second zoom too: each one's name there, its property, and that zoom. */
const AT_OTHER_ZOOMS: [name: string, property: string, zoomOf: (wholeZoom: number) => number][] = [
  ['wholeZoomWidth', 'line-width', (zoom) => zoom],
  ['iconLayoutSize', 'icon-size', (zoom) => zoom + 1],
  ['textLayoutSize', 'text-size', (zoom) => zoom + 1],
  ['textWholeZoomSize', 'text-size', (zoom) => zoom],
  ['textAnchorSize', 'text-size', () => 18],
]

export interface LayerJson {
  id: string
  type: (typeof LAYER_TYPES)[number]
  source?: string
  'source-layer'?: string
  filter?: FilterSpecification
  layout?: Record<string, unknown>
  paint?: Record<string, unknown>
}

export interface Context {
  zoom: number
  /** What the sprites have, and whether the fonts have a text, for expressions that ask. */
  imageNames?: string[]
  canWrite?(text: string): boolean
}

/** A layer at one zoom. */
export interface ZoomedLayer<Values> {
  accepts(feature: Description): boolean
  /** The same object for every feature, unless something is data-driven. */
  valuesOf(feature?: Description): Values
}

type Values = Record<string, unknown>
type Group = 'layout' | 'paint'

interface Compiled {
  filter: Filter
  properties: Map<string, Property & { followsZoom: boolean }>
}

const defaults = new Map<string, Values>()

export class StyleLayer {
  readonly json: LayerJson
  readonly #state: GlobalState
  #compiled?: Compiled
  #reads?: Reads

  constructor(json: LayerJson, state: GlobalState = {}) {
    this.json = json
    this.#state = state
  }

  /** What its layout and paint read. */
  get reads(): Reads {
    this.#reads ??= new Reads().add(this.json.layout).add(this.json.paint)
    return this.#reads
  }

  isDataDriven(name: string): boolean {
    return this.#compile().properties.get(name)?.isDataDriven ?? false
  }

  /** Filters and layout go by the whole zoom, and paint by the zoom itself. */
  at<Result>({ zoom, imageNames = [], canWrite }: Context): ZoomedLayer<Result> {
    const { filter, properties } = this.#compile()
    const wholeZoom = Math.floor(zoom)
    const [exact, whole, next] = [zoom, wholeZoom, wholeZoom + 1].map((each) => globalsAt(each, canWrite))
    const constants: Values = { ...defaultsOf(this.json.type) }
    const dataDriven: [name: string, evaluate: (feature?: Description) => unknown][] = []
    const add = (name: string, property: Property, evaluate: (feature?: Description) => unknown): void => {
      if (property.isDataDriven) dataDriven.push([name, evaluate])
      else constants[name] = evaluate()
    }
    for (const [name, property] of properties) {
      const { evaluate, shareOf, followsZoom } = property
      const at = (globals: typeof exact, feature?: Description): unknown => evaluate(globals, feature, imageNames)
      const isSize = name.endsWith('-size')
      add(name, property, (feature) => {
        if (name === 'line-gradient') return gradientOf((lineProgress) => at({ ...exact, lineProgress }))
        if (isSize && !shareOf) return Math.min(at(exact, feature) as number, at(next, feature) as number)
        if (isSize || (followsZoom && !shareOf)) return at(exact, feature)
        const share = followsZoom ? shareOf?.(zoom, wholeZoom) : 0
        return share ? between(at(whole, feature), at(next, feature), share) : at(whole, feature)
      })
    }
    for (const [name, source, zoomOf] of AT_OTHER_ZOOMS) {
      const [property, globals] = [properties.get(source), globalsAt(zoomOf(wholeZoom))]
      if (property) add(name, property, (feature) => property.evaluate(globals, feature, imageNames))
      else if (source in constants) constants[name] = constants[source]
    }
    return {
      accepts: (feature) => filter(whole, feature),
      valuesOf(feature) {
        if (dataDriven.length === 0) return constants as Result
        const values = Object.create(constants)
        for (const [name, evaluate] of dataDriven) values[name] = evaluate(feature)
        return values
      },
    }
  }

  #compile(): Compiled {
    if (this.#compiled) return this.#compiled
    const properties: Compiled['properties'] = new Map()
    for (const group of ['layout', 'paint'] as const) {
      const specifications = specificationsOf(this.json.type, group)
      for (const [name, given] of Object.entries(this.json[group] ?? {})) {
        if (!Object.hasOwn(specifications, name) || name === 'visibility' || given === null) continue
        const specification = specifications[name]
        const followsZoom = group === 'paint' && !specification['property-type'].startsWith('cross-faded')
        const property = this.#naming(name, () => compileProperty(given, name, specification, this.#state))
        properties.set(name, { ...property, followsZoom })
      }
    }
    this.#compiled = { properties, filter: this.#naming('filter', () => compileFilter(this.json.filter, this.#state)) }
    return this.#compiled
  }

  #naming<T>(property: string, compile: () => T): T {
    try {
      return compile()
    } catch (error) {
      const cause = (error as Error).message.replace(/^: /, '')
      throw broken(`The style's layer ${quote(this.json.id)} has a bad ${property}: ${cause}`)
    }
  }
}

function specificationsOf(type: string, group: Group): Record<string, StylePropertySpecification> {
  return (latest as unknown as Record<string, Record<string, StylePropertySpecification>>)[`${group}_${type}`]
}

function defaultsOf(type: string): Values {
  if (!defaults.has(type)) {
    const specifications = Object.entries({ ...specificationsOf(type, 'layout'), ...specificationsOf(type, 'paint') })
    const values = Object.fromEntries(specifications.map(([name, each]) => [name, defaultOf(name, each)]))
    // Whether this one is given decides if `text-offset` counts, so it has no default.
    defaults.set(type, { ...values, 'text-radial-offset': undefined })
  }
  return defaults.get(type) as Values
}

function gradientOf(colourAt: (progress: number) => unknown): unknown[] {
  return Array.from({ length: GRADIENT_STEPS }, (_, step) => colourAt(step / (GRADIENT_STEPS - 1)) ?? Color.transparent)
}

function between(from: unknown, to: unknown, share: number): unknown {
  if (from instanceof Color && to instanceof Color) return Color.interpolate(from, to, share)
  return typeof from === 'number' && typeof to === 'number' ? interpolates.number(from, to, share) : from
}
