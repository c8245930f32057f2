import { ZetlandError } from '../../errors.ts'
import { quote, quoteSome } from '../../wording.ts'

/** A message should name every layer of any ordinary file. */
const MAX_LISTED = 30
const MAX_NAME_LENGTH = 200

export interface Layer {
  /** What messages call it, and then anything else that `layer` may call it. */
  names: string[]
}

/** The one that `wanted` names, or else the only one. `holder` is what they are in, such as "The zip archive". */
export function chooseLayer<T extends Layer>(layers: T[], wanted: string | undefined, holder: string): T {
  const found = wanted === undefined ? layers : layersNamed(layers, wanted)
  if (found.length === 1) return found[0]
  if (found.length > 1) {
    throw new ZetlandError(
      'ambiguous-input',
      `${holder} has ${found.length} layers: ${listLayers(found)}. Pass one as layer=.`,
    )
  }
  if (layers.length === 0) throw new ZetlandError('empty-input', `${holder} has no layers.`)
  throw new ZetlandError('feature-not-found', `${holder} has no layer ${quote(wanted)}. It has ${listLayers(layers)}.`)
}

export function layersNamed<T extends Layer>(layers: T[], wanted: string): T[] {
  const named = (fold: (name: string) => string): T[] =>
    layers.filter(({ names }) => names.some((name) => fold(name) === fold(wanted)))
  const exact = named((name) => name)
  // A Mac stores the accents of a file's name apart from their letters.
  return exact.length > 0 ? exact : named((name) => name.normalize().toLowerCase())
}

/** In full, so that a name can be copied. */
export function listLayers(layers: Layer[]): string {
  return quoteSome(
    layers.map(({ names }) => names[0]),
    MAX_LISTED,
    MAX_NAME_LENGTH,
  )
}
