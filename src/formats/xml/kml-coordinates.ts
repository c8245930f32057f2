// The text of a coordinates element: tuples with commas inside and spaces between, or as near to that as writers come.
import type { ModelBuilder } from '../../geometry/builder.ts'
import { quote } from '../../wording.ts'
import type { XmlSource } from './parse.ts'

/** Text is parsed as it arrives once this much has gathered. */
const BATCH_LENGTH = 4096
export const MAX_TUPLE_LENGTH = 1024

export class KmlCoordinates {
  readonly #source: XmlSource
  readonly #builder: ModelBuilder
  /** The numbers in each position, once a long text has been found to have commas throughout. */
  #stride?: number

  constructor(source: XmlSource, builder: ModelBuilder) {
    this.#source = source
    this.#builder = builder
  }

  /** Adds the points that are surely complete, and gives back the rest. */
  addSome(text: string): string {
    if (text.length < BATCH_LENGTH) return text
    const tuples = tidy(text)
    // The space before the last whole tuple: a comma may yet follow any later one.
    const cut = tuples.lastIndexOf(' ', tuples.length - 2) + 1
    this.#addTuples(tuples.slice(0, cut), false)
    const rest = tuples.slice(cut)
    if (rest.length <= MAX_TUPLE_LENGTH) return rest
    const numbers = rest.split(',')
    this.#stride ??= strideOf(numbers.slice(0, -1), [2, 3])
    const whole = numbers.length - 1 - ((numbers.length - 1) % this.#stride)
    if (whole === 0) throw this.#source.error('expected spaces between coordinates')
    this.#addRun(numbers.slice(0, whole), this.#stride)
    return numbers.slice(whole).join(',')
  }

  /** `isWholePath` says that this is all the text of a line or a ring. */
  addRest(text: string, isWholePath: boolean): void {
    const tuples = tidy(text)
    this.#addTuples(tuples, isWholePath && !tuples.includes(' '))
  }

  #addTuples(tuples: string, isWholePath: boolean): void {
    for (const tuple of tuples.split(' ')) {
      if (!tuple) continue
      const numbers = tuple.split(',')
      const count = numbers.findLastIndex(Boolean) + 1
      const stride = this.#stride
      this.#stride = undefined
      if (count < 2) throw this.#unexpected(tuple)
      if (!stride && (!numbers[3] || (count === 4 && !isWholePath))) {
        if (count > 3) this.#builder.warn('Dropped numbers after the third in a position.')
        this.#add(numbers[0], numbers[1], numbers[2])
        continue
      }
      const strides = (stride ? [stride] : [2, 3]).filter((each) => count % each === 0)
      if (strides.length === 0) throw this.#unexpected(tuple)
      this.#addRun(numbers.slice(0, count), strideOf(numbers.slice(0, count), strides))
    }
  }

  #addRun(numbers: string[], stride: number): void {
    this.#builder.warn(`Read coordinates that have only commas between them as ${stride} numbers for each point.`)
    for (let at = 0; at < numbers.length; at += stride) {
      this.#add(numbers[at], numbers[at + 1], stride > 2 ? numbers[at + 2] : '')
    }
  }

  #add(x: string, y: string, z = ''): void {
    const source = this.#source
    this.#builder.points.add(source.number(x, 'a longitude'), source.number(y, 'a latitude'), source.height(z))
  }

  #unexpected(tuple: string): Error {
    return this.#source.error(`expected longitude,latitude[,height] but found ${quote(tuple)}`)
  }
}

/** With single spaces, and only between tuples. */
function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',')
}

/** The wrong stride mixes the axes up, which makes for far longer steps. */
function strideOf(numbers: string[], strides: number[]): number {
  const values = numbers.map(Number)
  const meanStep = (stride: number): number => {
    let [sum, steps] = [0, 0]
    for (let at = stride; at + 1 < values.length; at += stride, steps++) {
      sum += Math.hypot(values[at] - values[at - stride], values[at + 1] - values[at + 1 - stride]) || 0
    }
    return sum / steps
  }
  return strides.reduce((best, stride) => (meanStep(stride) < meanStep(best) ? stride : best))
}
