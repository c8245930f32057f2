// The options for what is put on an image.
import { MAX_CLASSES } from '../image/overlays/fill-by.ts'
import { normalisePalette } from '../image/overlays/palettes.ts'
import { MARKERS } from '../image/request.ts'
import { anyText, colour, flag, MAP_OPTIONS, numbersIn, oneOf, option, text, whole } from './schemas.ts'

const MAX_TITLE_LENGTH = 200

/** On one line, and not empty. */
export function plainText(maxLength: number): (value: string) => string | undefined {
  return (value) => {
    const plain = value.replace(/\s+/g, ' ').trim()
    return plain && plain.length <= maxLength ? plain : undefined
  }
}

const dash = text('up to 8 lengths from 0 to 1000 pixels, such as 10,10, that come to 2 or more', (value) => {
  const lengths = numbersIn(value)
  const isValid = lengths.length <= 8 && lengths.every((length) => length >= 0 && length <= 1000)
  return isValid && lengths.reduce((sum, length) => sum + length) >= 2 ? lengths.join() : undefined
})
const breaks = text(`quantile, equal, or up to ${MAX_CLASSES - 1} rising numbers such as 10,50,100`, (value) => {
  if (/^(quantile|equal)$/i.test(value)) return value.toLowerCase()
  const numbers = numbersIn(value)
  const rises = numbers.every((number, at) => Number.isFinite(number) && (at === 0 || number > numbers[at - 1]))
  return rises && numbers.length < MAX_CLASSES ? numbers.join() : undefined
})
const palette = text('viridis, a ColorBrewer scheme such as YlOrRd or Set2, or two or more colours', normalisePalette)
const hosts = text('host names between commas, such as icons.example,localhost:8080', (value) => {
  const urls = (value.match(/[^\s,]+/g) ?? []).map((host) => (host.includes('://') ? host : `https://${host}`))
  const isHost = (url: string): boolean => /^https?:\/\/[^/?#@*\\]+\/?$/i.test(url) && URL.canParse(url)
  return urls.every(isHost) ? urls.map((url) => new URL(url).host).join() : undefined
})

export const iconHosts = option('The hosts that a marker-url may be fetched from, with commas between.', hosts)

const { overlay, radius, ends } = MAP_OPTIONS

export const OVERLAY_OPTIONS = {
  ...{ overlay, radius, ends },
  marker: option('What a point is drawn as. Default: pin, or dot with fillBy.', oneOf(MARKERS)),
  dash: option('The lengths of dashes and gaps in pixels, such as 10,10.', dash),
  casing: option('A colour round each stroke, so that it shows on any ground.', colour),
  label: option('A property to write in each polygon, along each line or beside each point.', anyText),
  fillBy: option('A property to colour by. Numbers get classes, and other values categories.', anyText),
  classes: option('How many classes fillBy makes. Default: 5.', whole(2, MAX_CLASSES)),
  breaks: option('Where its classes part: quantile (the default), equal, or a list of numbers.', breaks),
  palette: option('Its colours: viridis, a ColorBrewer scheme such as YlOrRd, or a list.', palette),
  legend: option('Explain the colours of fillBy. Default: true.', flag),
  title: option(
    'A title, drawn at the top as plain text.',
    text(`text of 1 to ${MAX_TITLE_LENGTH} characters`, plainText(MAX_TITLE_LENGTH)),
  ),
  scaleBar: option('Draw a scale bar. Default: only on plain ground.', flag),
  highlight: option('One feature to fit and make stand out, by index, id or name.', anyText),
}
