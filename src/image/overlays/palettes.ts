// The colours of `fillBy`. None of the defaults is grey, which is kept for features with no value.
import * as chromatic from 'd3-scale-chromatic'
import { CLEAR, type Colour, channelsOf, parseColour } from '../../map/colour.ts'

export const NO_VALUE: Colour = 'c4c4c4ff'
/** Pale, as it says least. */
export const OTHER: Colour = 'f3dcc0ff'

const coloursIn = (list: string): Colour[] => list.split(' ').map((rgb) => `${rgb}ff`)
/** Both are made for colour-blind readers: Okabe and Ito's, less its black, and Paul Tol's "muted". */
const OKABE_ITO = coloursIn('0072b2 e69f00 009e73 cc79a7 56b4e9 d55e00 f0e442')
const MUTED = coloursIn('332288 ddcc77 117733 cc6677 88ccee 882255 44aa99 999933 aa4499')

/** A list of colours; a list for each count from 3 up, as ColorBrewer has; or a ramp from 0 to 1. */
type Scheme = readonly string[] | readonly string[][] | ((share: number) => string)

function schemeOf(name: string): Scheme | undefined {
  const named = (key: string): unknown => Object.entries(chromatic).find(([own]) => own.toLowerCase() === key)?.[1]
  return (named(`scheme${name}`) ?? named(`interpolate${name}`)) as Scheme | undefined
}

/** A name in lower case, or colours between commas as rrggbbaa. Undefined if it is neither. */
export function normalisePalette(text: string): string | undefined {
  const name = text.trim().toLowerCase()
  if (schemeOf(name)) return name
  const colours = text.split(/,(?![^(]*\))/).map(parseColour)
  return colours.length >= 2 && colours.every(Boolean) ? colours.join() : undefined
}

/** How many colours a palette lists, if it is a list. */
export function lengthOf(palette: string | undefined): number | undefined {
  return palette?.includes(',') ? palette.split(',').length : undefined
}

/** There may be more or fewer than `count`. */
function coloursOf(palette: string, count: number): Colour[] {
  const scheme = schemeOf(palette)
  if (!scheme) return palette.split(',')
  const texts =
    typeof scheme === 'function'
      ? Array.from({ length: count }, (_, at) => scheme(count > 1 ? at / (count - 1) : 0.5))
      : typeof scheme[0] === 'string'
        ? scheme.slice(0, count)
        : scheme[Math.max(3, Math.min(scheme.length - 1, count))]
  return (texts as string[]).map((text) => parseColour(text) ?? CLEAR)
}

/** From low to high. The default leaves out its palest, which land would hide, and one more if `areThin`. */
export function classColours(palette: string | undefined, count: number, areThin: boolean): Colour[] {
  const skipped = palette ? 0 : areThin ? 2 : 1
  const stops = coloursOf(palette ?? 'ylgnbu', count + skipped).slice(skipped)
  return Array.from({ length: count }, (_, at) =>
    between(stops, (count > 1 ? at / (count - 1) : 0.5) * (stops.length - 1)),
  )
}

/** There may be fewer than `count`. */
export function categoryColours(palette: string | undefined, count: number): Colour[] {
  return (palette ? coloursOf(palette, count) : count <= OKABE_ITO.length ? OKABE_ITO : MUTED).slice(0, count)
}

function between(stops: Colour[], place: number): Colour {
  const [from, to] = [stops[Math.floor(place + 1e-9)], stops[Math.ceil(place - 1e-9)]].map(channelsOf)
  const channels = from.map((start, at) => Math.round(start + (to[at] - start) * (place % 1)))
  return channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')
}
