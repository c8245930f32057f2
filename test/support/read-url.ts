// Reads a static-map URL as its service would, sharing no code with the product.
import polyline from '@mapbox/polyline'

export interface Path {
  points: number[][]
  stroked: boolean
  filled: boolean
}

export interface Drawn {
  paths: Path[]
  markers: number[][]
  /** Longitude, latitude and zoom, if the URL states them. */
  view?: number[]
}

const decode = (text: string) => polyline.decode(text).map(([lat, lng]) => [lng, lat])
const numbers = (text: string, glue = ',') => text.split(glue).map(Number)
const shows = (colour?: string | null) => !!colour && colour !== 'none' && colour !== 'transparent'

function fieldsAndLine(text: string) {
  const at = text.indexOf('enc:')
  const fields = new Map(
    text
      .slice(0, at)
      .split('|')
      .map((field) => field.split(':') as [string, string]),
  )
  return { fields, points: decode(text.slice(at + 4)) }
}

function viewInPath({ pathname }: URL) {
  const view = pathname.split('/').at(-2)
  return view === 'auto' ? undefined : numbers(view as string)
}

const READERS: Record<string, (url: URL, query: URLSearchParams) => Drawn> = {
  google: (_, query) => ({
    paths: query
      .getAll('path')
      .map(fieldsAndLine)
      .map(({ fields, points }) => ({
        points,
        stroked: fields.get('weight') !== '0',
        filled: fields.has('fillcolor'),
      })),
    markers: query
      .getAll('markers')
      .flatMap((text) => text.split('|').filter((field) => !field.includes(':')))
      .map((place) => numbers(place).reverse()),
    view: query.has('center')
      ? [...numbers(query.get('center') ?? '').reverse(), Number(query.get('zoom'))]
      : undefined,
  }),
  mapbox: (url) => ({
    paths: [...url.pathname.matchAll(/path-([^(]*)\(([^)]*)\)/g)].map(([, look, line]) => {
      const [, stroke, fill] = look.split('+')
      return { points: decode(decodeURIComponent(line)), stroked: !stroke.endsWith('-0'), filled: !!fill }
    }),
    markers: [...url.pathname.matchAll(/pin-[^(]*\(([^)]*)\)/g)].map(([, place]) => numbers(place)),
    view: viewInPath(url),
  }),
  maptiler: (url, query) => ({
    paths: query
      .getAll('path')
      .map(fieldsAndLine)
      .map(({ fields, points }) => ({
        points,
        stroked: shows(fields.get('stroke') ?? 'blue'),
        filled: shows(fields.get('fill') ?? 'white'),
      })),
    markers:
      query
        .get('markers')
        ?.split('|')
        .map((place) => numbers(place).slice(0, 2)) ?? [],
    view: viewInPath(url),
  }),
  tileserver(url, query) {
    const all = query
      .getAll('path')
      .map(fieldsAndLine)
      .map(({ fields, points }) => {
        const [stroke, fill, width] = ['stroke', 'fill', 'width'].map((name) => fields.get(name) ?? query.get(name))
        return { points, stroked: shows(stroke ?? 'blue'), filled: shows(fill), isDot: width === '12' }
      })
    return {
      paths: all.filter(({ isDot }) => !isDot),
      markers: all.filter(({ isDot }) => isDot).map(({ points }) => points[0]),
      view: viewInPath(url),
    }
  },
  bing: ({ pathname }, query) => ({
    paths: query.getAll('dc').map((text) => {
      const [kind, stroke] = text.split(',')
      return {
        points: decode(text.slice(text.indexOf(';enc:') + 5)),
        stroked: !stroke.startsWith('00'),
        filled: kind === 'p',
      }
    }),
    markers: query.getAll('pp').map((text) => numbers(text.split(';')[0]).reverse()),
    view: [...numbers(pathname.split('/').at(-2) ?? '').reverse(), Number(pathname.split('/').at(-1))],
  }),
  azure: (_, query) => ({
    paths: query.getAll('path').map((text) => {
      const [look, places] = text.split('||')
      return {
        points: places.split('|').map((place) => numbers(place, ' ')),
        stroked: !look.split('|').includes('la0'),
        filled: look.includes('fc'),
      }
    }),
    markers: query
      .getAll('pins')
      .flatMap((text) => text.split('||')[1].split('|'))
      .map((place) => numbers(place.replace(/'.*'/, ''), ' ')),
    view: [...numbers(query.get('center') ?? ''), Number(query.get('zoom'))],
  }),
}

export function readUrl({ url, provider }: { url: string; provider: string }): Drawn {
  const parsed = new URL(url)
  return READERS[provider](parsed, parsed.searchParams)
}

export const outlinesOf = ({ paths }: Drawn) => paths.filter((path) => path.stroked).map((path) => path.points)
