// One filter or property of a layer, compiled by the specification's own package.

import {
  Color,
  createExpression,
  expression as expressions,
  type Feature,
  type FilterSpecification,
  Formatted,
  featureFilter,
  type GlobalProperties,
  type ICanonicalTileID,
  isExpression,
  normalizePropertyExpression,
  ResolvedImage,
  type StylePropertySpecification,
} from '@maplibre/maplibre-gl-style-spec'
import type { TilePosition } from '../resources/style-resources.ts'
import { NEEDS_SHAPING } from '../symbols/text.ts'
import { TOKEN } from './reads.ts'

const FILTER = { type: 'boolean', default: false } as StylePropertySpecification

/** As much of a feature as a layer reads. `tile` is there if its geometry is. */
export interface Description extends Feature {
  tile?: TilePosition
}

export type GlobalState = Record<string, unknown>

export interface Property {
  isDataDriven: boolean
  evaluate(globals: GlobalProperties, feature: Description | undefined, imageNames: string[]): unknown
  /** If it depends on both the feature and the zoom: how far `zoom` is from one whole zoom to the next. */
  shareOf?(zoom: number, wholeZoom: number): number
}

export function globalsAt(zoom: number, canWrite?: (text: string) => boolean): GlobalProperties {
  const isSupportedScript = (text: string): boolean => !NEEDS_SHAPING.test(text) && (canWrite?.(text) ?? true)
  return { zoom, pitch: 0, bearing: 0, distanceFromCamera: 0, isSupportedScript }
}

/** A value that cannot be worked out for a feature is the default, as the specification says. */
export function compileProperty(
  given: unknown,
  name: string,
  specification: StylePropertySpecification,
  state?: GlobalState,
): Property {
  const compiled = normalizePropertyExpression(given as never, name, specification, state)
  // A pattern that comes to nothing draws nothing. The layer's colour does not stand in for it.
  const empty = given && name.endsWith('-pattern') ? new ResolvedImage({ name: '', available: false }) : undefined
  const fallback = empty ?? (given === specification.default ? undefined : defaultOf(name, specification))
  const hasTokens = ['formatted', 'resolvedImage'].includes(specification.type) && !isExpression(given)
  const allowed = specification.type === 'enum' ? specification.values : undefined
  // The package's own handling of errors would write to the console.
  const run = expressions.isZoomExpression(compiled) ? compiled.evaluateWithoutErrorHandling : compiled.evaluate
  const evaluate: Property['evaluate'] = (globals, feature, imageNames) => {
    try {
      const value = run.call(compiled, globals, feature, {}, feature?.tile as ICanonicalTileID, imageNames)
      if (value === null || value === undefined || Number.isNaN(value) || (allowed && !(value in allowed)))
        return fallback
      return typed(hasTokens ? withTokens(String(value), feature) : value, specification.type) ?? fallback
    } catch {
      return fallback
    }
  }
  const isDataDriven =
    compiled.kind === 'source' ||
    compiled.kind === 'composite' ||
    (hasTokens && /\{[^{}"]+\}/.test(JSON.stringify(given) ?? ''))
  if (compiled.kind !== 'composite') return { isDataDriven, evaluate }
  return { isDataDriven, evaluate, shareOf: (zoom, whole) => compiled.interpolationFactor(zoom, whole, whole + 1) }
}

export function defaultOf(name: string, specification: StylePropertySpecification): unknown {
  if (specification.default === undefined) return undefined
  return compileProperty(specification.default, name, specification).evaluate({ zoom: 0 }, undefined, [])
}

function withTokens(text: string, feature: Description | undefined): string {
  const properties = feature?.properties ?? {}
  return text.replace(TOKEN, (_, name: string) =>
    Object.hasOwn(properties, name) ? String(properties[name] ?? '') : '',
  )
}

function typed(value: unknown, type: string): unknown {
  if (typeof value !== 'string') return value
  if (type === 'formatted') return Formatted.fromString(value)
  if (type === 'resolvedImage') return ResolvedImage.fromString(value) ?? undefined
  return type === 'color' ? Color.parse(value) : value
}

export type Filter = (globals: GlobalProperties, feature: Description) => boolean

export function compileFilter(given: FilterSpecification | undefined, state: GlobalState): Filter {
  // Old-style filters cannot fail, and so never write to the console.
  if (!expressions.isExpressionFilter(given)) {
    const { filter } = featureFilter(given, 'filter', state)
    return (globals, feature) => filter(globals, feature, feature.tile as ICanonicalTileID)
  }
  const compiled = createExpression(given, 'filter', FILTER, state)
  if (compiled.result === 'error') throw new Error(compiled.value.map(({ message }) => message).join(' '))
  return (globals, feature) => {
    try {
      return compiled.value.evaluateWithoutErrorHandling(globals, feature, {}, feature.tile as ICanonicalTileID)
    } catch {
      return false
    }
  }
}
