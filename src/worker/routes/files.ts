// Converting and inspecting.
import {
  CONTENT_TYPES,
  CONVERT_OPTIONS,
  type ConvertOptions,
  checkConvertOptions,
  convert,
  INSPECT_OPTIONS,
  type InspectOptions,
  inspectEach,
  jsonPieces,
  parseOptions,
  wrapList,
} from '../../library.ts'
import { geometryRoute } from './geometry.ts'
import type { Route } from './route.ts'

export function conversion(name: string, summary: string, { from, to }: ConvertOptions): Route {
  return geometryRoute({
    name,
    summary,
    options: CONVERT_OPTIONS,
    replies: { 200: { description: 'The converted file', types: CONTENT_TYPES } },
    work: (_, { location, options }) => ({
      name: 'convert',
      // A stored shape has read options of its own, which a route's default must not override.
      options: checkConvertOptions({ ...(location.shape === undefined ? { from, to } : { to }), ...options }),
      draft(model, all, notes) {
        const converted = convert(model, all, true)
        return { finish: () => ({ ...converted, warnings: [...notes, ...converted.warnings] }) }
      },
    }),
  })
}

export const inspection = geometryRoute({
  name: 'inspect',
  summary: 'Counts and measures for each feature',
  options: INSPECT_OPTIONS,
  replies: { 200: { description: 'The report', json: 'Inspection' } },
  work: (_, { options }) => ({
    name: 'inspect',
    options: parseOptions<InspectOptions>(INSPECT_OPTIONS, options),
    draft(model, all, notes) {
      const pieces = inspectionJson(inspectEach(model, all), notes)
      return { finish: () => ({ pieces, contentType: 'application/json', warnings: [] }) }
    },
  }),
})

function* inspectionJson({ features, warnings }: ReturnType<typeof inspectEach>, notes: string[]): Generator<string> {
  yield* wrapList('{"features":[', features, (feature) => jsonPieces(feature), ']')
  yield `,"warnings":${JSON.stringify([...notes, ...warnings])}}`
}
