// The geometry in another format, with warnings that are true of that output.
import { type FormatName, type Model, write } from '../../library.ts'
import type { Doc, Options } from '../state/document.ts'
import { geometryOf } from './geometry.ts'
import { attempt, memo, type Outcome } from './memo.ts'

const WGS84 = 4326

export function conversionOf(doc: Doc): Outcome<{ text: string; warnings: string[] }> | undefined {
  const { model } = geometryOf(doc)
  return model && convert(model, doc.convert)
}

export function hasPluses({ to, plus }: Options): boolean {
  return to === 'wkt' && !!plus
}

const convert = memo((model: Model, options: Options) =>
  attempt(() => {
    const warnings: string[] = []
    const text = write(model, options.to as FormatName, { onWarning: (warning) => warnings.push(warning) })
    // Formats that need longitude and latitude say that they reprojected.
    if ((model.srid ?? WGS84) !== WGS84 && !warnings.some((each) => /^(Re|Un)projected/.test(each)))
      warnings.push(
        `These are the input's own coordinates, in EPSG:${model.srid}. For longitude and latitude, pass toSrid=${WGS84}.`,
      )
    return { text: hasPluses(options) ? text.replaceAll(' ', '+') : text, warnings }
  }),
)
