// Doubles and decimal texts that are hard to convert, and the plain JavaScript that says what each should become.
import { read, write } from '../../src/index.ts'
import { type Random, times } from './random.ts'

const view = new DataView(new ArrayBuffer(8))

/** The double that is so many steps further from zero. */
export function stepped(value: number, steps: number) {
  view.setFloat64(0, value)
  view.setBigUint64(0, BigInt.asUintN(64, view.getBigUint64(0) + BigInt(steps)))
  return view.getFloat64(0)
}

const fullFraction = (random: Random) => 1 + random.int(0, 2 ** 26 - 1) / 2 ** 26 + random.int(0, 2 ** 26 - 1) / 2 ** 52
const decimal = (random: Random, digits: number, exponent: number) =>
  Number(`${(fullFraction(random) * 9 - 8).toFixed(digits - 1)}e${exponent}`)

export const DOUBLES: Record<string, (random: Random) => number> = {
  'any size, down to subnormal': (random) => fullFraction(random) * 2 ** random.int(-1074, 1023),
  'the sizes of coordinates': (random) => fullFraction(random) * 2 ** random.int(-22, 54),
  'up to 7 decimals': (random) => Number((random.next() * 10 ** random.int(-6, 8)).toFixed(random.int(0, 7))),
  'decimals of any length, and their neighbours': (random) =>
    stepped(decimal(random, random.int(1, 17), random.int(-8, 22)), random.pick([0, 0, 1, -1, 2, -2])),
  'powers of two and ten, and their neighbours': (random) =>
    stepped(random.pick([2 ** random.int(-30, 70), Number(`1e${random.int(-9, 22)}`)]), random.int(-2, 2)),
  'few bits, which make ties': (random) =>
    Math.floor(fullFraction(random) * 2 ** random.int(0, 52)) / 2 ** random.int(0, random.pick([6, 60])),
  'decimals that end in 5': (random) =>
    Number(`${(random.next() * 10 ** random.int(-3, 4)).toFixed(random.int(1, 15))}5`),
}

export const signed = (random: Random, count: number, make: (random: Random) => number) =>
  times(count, () => make(random) * random.pick([1, -1]))

/** As String() gives it, but with a small number's exponent written out. */
export function expectedText(value: number, digits?: number) {
  const text = String(digits === undefined ? value : Number(value.toFixed(digits)))
  return text.replace(/(\d)\.?(\d*)e-(\d+)/, (_, first, rest, power) => `0.${'0'.repeat(power - 1)}${first}${rest}`)
}

/** Those of an even count of values that are written wrongly, with what they became. */
export function miswritten(values: number[], digits?: number) {
  const model = {
    ...read('LINESTRING(0 0,1 1)'),
    xy: Float64Array.from(values),
    ringOffsets: Uint32Array.of(0, values.length / 2),
  }
  const texts = write(model, 'wkt', { digits }).slice('LINESTRING('.length, -1).split(/[ ,]/)
  return values.flatMap((value, at) => (texts[at] === expectedText(value, digits) ? [] : [[value, digits, texts[at]]]))
}
