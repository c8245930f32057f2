// What the models of the services share. Each helper throws at anything that its grammar does not allow.
import polyline from '@mapbox/polyline'

/** Red, green and blue as six hex digits, and an opacity. */
export type Paint = [rgb: string, opacity: number]

export interface Path {
  points: number[][]
  stroke?: Paint
  fill?: Paint
  width: number
}

export interface Reading {
  size: number[]
  scale: number
  paths: Path[]
  markers: number[][]
  /** Longitude, latitude and zoom, if the URL states them. */
  view?: number[]
  /** Pixels on each axis, when the service chooses the view. */
  padding?: number[]
}

export interface Service {
  worldPixels: number
  /** Whether it draws its overlays on every copy of the world that is in view. */
  repeats: { paths: boolean; markers: boolean }
  takesShortWay?: boolean
  fitsWholeZooms?: boolean
  maxZoom?: number
  read(url: URL): Reading
}

export function need(isAllowed: unknown, what: string): asserts isAllowed {
  if (!isAllowed) throw new Error(`The service would refuse or misdraw ${what}`)
}

export function match(text: string | null | undefined, pattern: RegExp) {
  const found = pattern.exec(text ?? '')
  need(found, `${text?.slice(0, 200)}, which is not ${pattern}`)
  return found.slice(1)
}

export function decimal(text: string | null | undefined, min: number, max: number) {
  const value = Number(match(text, /^(-?\d+(?:\.\d+)?)$/)[0])
  need(value >= min && value <= max, `${value}, outside ${min} to ${max}`)
  return value
}

export function whole(text: string | null | undefined, min: number, max: number) {
  return decimal(match(text, /^(\d+)$/)[0], min, max)
}

export const place = (lng: string, lat: string, maxLng = 180) => [
  decimal(lng, -maxLng, maxLng),
  decimal(lat, -85.0511, 85.0511),
]

export function line(text: string, minLng = -180) {
  match(text, /^(?:(?:[_-~]*[?-^]){2}){2,}$/)
  const points = polyline.decode(text).map(([lat, lng]) => [lng, lat])
  for (const [lng, lat] of points)
    need(lng >= minLng && lng <= 180 && Math.abs(lat) <= 85.0511, `the point ${lng},${lat}`)
  return points
}

export function onlyParameters({ searchParams }: URL, single: string[], repeated: string[] = []) {
  for (const name of searchParams.keys())
    need(repeated.includes(name) || (single.includes(name) && searchParams.getAll(name).length === 1), `${name}=`)
  return searchParams
}

/** `name:value|name:value|enc:polyline`. */
export function fieldsAndLine(text: string, names: string[]) {
  const [head, encoded] = match(text, /^((?:\w+:[^|]+\|)*?)enc:(.+)$/)
  const fields = new Map(Array.from(head.matchAll(/(\w+):([^|]+)/g), ([, name, value]) => [name, value]))
  for (const name of fields.keys()) need(names.includes(name), `the field ${name}`)
  return { fields, encoded }
}

/** Nothing, if it cannot be seen. */
export function paint(hex: string, opacity = 1): Paint | undefined {
  return opacity > 0 ? [(hex.length === 3 ? hex.replace(/./g, '$&$&') : hex).toLowerCase(), opacity] : undefined
}

export const opacityOfHex = (digits = 'ff') => Number.parseInt(digits, 16) / 255

const NAMES = { red: 'ff0000', blue: '0000ff', black: '000000', white: 'ffffff' }

export function cssPaint(text: string | null | undefined, hasHexAlpha: boolean) {
  if (text === 'none' || text === 'transparent') return undefined
  if (text && text in NAMES) return paint(NAMES[text])
  if (text?.startsWith('rgba')) {
    const [red, green, blue, opacity] = match(text, /^rgba\((\d+),(\d+),(\d+),([\d.]+)\)$/)
    const channels = [red, green, blue].map((channel) => whole(channel, 0, 255).toString(16).padStart(2, '0'))
    return paint(channels.join(''), decimal(opacity, 0, 1))
  }
  const [short, long, alpha] = match(text, /^#(?:([\da-f]{3})|([\da-f]{6})([\da-f]{2})?)$/i)
  need(hasHexAlpha || !alpha, text as string)
  return paint(short ?? long, opacityOfHex(alpha))
}

/** `{lng},{lat},{zoom}` or `auto`. */
export function viewInPath(text: string) {
  if (text === 'auto') return undefined
  const [lng, lat, zoom] = match(text, /^([^,]+),([^,]+),([^,]+)$/)
  return [...place(lng, lat), decimal(zoom, 0, 22)]
}
