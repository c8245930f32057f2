// An SVG of what a URL draws, read back from the URL itself, over the faint original.

import { escapeXml } from '../formats/xml/escape.ts'
import { nearLongitude } from '../geometry/mercator.ts'
import { POINT, POLYGON, ringsOf, type Shapes } from '../geometry/model.ts'
import { roundTo } from '../geometry/rounding.ts'
import type { Colour } from '../map/colour.ts'
import { opacityOf, rgbOf } from '../map/colour.ts'
import type { Marker, Path } from '../providers/provider.ts'
import { drawnMapOf, type Pixel, type Project } from './drawn-map.ts'
import type { MapRequest } from './request.ts'
import type { StaticMap } from './static-map.ts'

/** The original is only a backdrop, so it is thinned to about this many points, and to those that can be told apart. */
const BACKDROP_POINTS = 60_000
const BACKDROP_STEP = 0.4

export function previewOf({ result, shapes, viewport }: StaticMap, request: MapRequest): string {
  const { provider, width, height } = request
  const { camera, project, paths, markers } = drawnMapOf(result.url, request)
  const shift = nearLongitude(viewport.centre[0], camera.x) - viewport.centre[0]
  const summary = `${result.provider}: ${result.length} characters, ${result.points.out} of ${result.points.in} points`
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" stroke-linejoin="round" stroke-linecap="round">`,
    `<title>${summary}</title>`,
    `<rect width="${width}" height="${height}" fill="#f6f8fa"/>`,
    `<g class="original" fill-rule="evenodd" stroke="#8c98a4" stroke-width="0.6">${backdrop(shapes, (x, y) => project(x + shift, y))}</g>`,
    '<g class="drawn">',
    ...paths.map((path) => pathElement(path, project)),
    ...markers.map((marker) => markerElement(marker, project(marker.x, marker.y), provider.dotWidth)),
    '</g></svg>\n',
  ].join('\n')
}

function backdrop(shapes: Shapes, project: Project): string {
  const { xy, partKinds } = shapes
  const stride = Math.ceil(xy.length / 2 / BACKDROP_POINTS)
  const partStride = Math.ceil((partKinds.length * 4) / BACKDROP_POINTS)
  const [dots, lines, areas]: string[][] = [[], [], []]
  for (let part = 0; part < partKinds.length; part += partStride) {
    for (const [start, end] of ringsOf(shapes, part).slice(0, BACKDROP_POINTS)) {
      const points: Pixel[] = []
      for (let point = start; point < end; point = point === end - 1 ? end : Math.min(point + stride, end - 1)) {
        const [x, y] = project(xy[point * 2], xy[point * 2 + 1])
        const last = points.at(-1)
        if (!last || point === end - 1 || Math.abs(x - last[0]) + Math.abs(y - last[1]) > BACKDROP_STEP)
          points.push([x, y])
      }
      if (partKinds[part] === POINT) dots.push(`${pathData(points, 1)}h0`)
      else if (points.length > 0) (partKinds[part] === POLYGON ? areas : lines).push(pathData(points, 1))
    }
  }
  const element = (data: string[], look: string): string =>
    data.length > 0 ? `<path ${look} d="${data.join('')}"/>` : ''
  return element(areas, 'fill="#dde3e9"') + element(lines, 'fill="none"') + element(dots, 'stroke-width="3"')
}

function pathElement({ xy, stroke, fill, width }: Path, project: Project): string {
  const pixels = Array.from({ length: xy.length / 2 }, (_, point) => project(xy[point * 2], xy[point * 2 + 1]))
  return `<path ${paint('fill', fill)} ${paint('stroke', stroke)} stroke-width="${width}" d="${pathData(pixels, 2)}"/>`
}

function markerElement({ colour, label }: Marker, [x, y]: Pixel, dotWidth?: number): string {
  const pin = dotWidth
    ? `<circle r="${dotWidth / 2}" ${paint('fill', colour)}/>`
    : `<path d="M0 0C-2-6-7-9-7-15A7 7 0 0 1 7-15C7-9 2-6 0 0Z" ${paint('fill', colour)} stroke="#fff"/>`
  const text = label
    ? `<text y="-12" font-family="sans-serif" font-size="9" text-anchor="middle" fill="#fff">${escapeXml(label)}</text>`
    : ''
  return `<g transform="translate(${x.toFixed(1)} ${y.toFixed(1)})">${pin}${text}</g>`
}

function pathData(points: Pixel[], digits: number): string {
  return `M${points.map(([x, y]) => `${roundTo(x, digits)},${roundTo(y, digits)}`).join(' ')}`
}

function paint(name: string, colour: Colour | undefined): string {
  return colour ? `${name}="#${rgbOf(colour)}" ${name}-opacity="${opacityOf(colour)}"` : `${name}="none"`
}
