// The same map by another road: the geometry as an SVG, drawn by resvg.
import { readFileSync } from 'node:fs'
import { initWasm, Resvg } from '@resvg/resvg-wasm'

await initWasm(readFileSync('node_modules/@resvg/resvg-wasm/index_bg.wasm'))

const northing = (latitude: number) => Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI)

/** The pixel that a position is at, by the usual formula for 256-pixel tiles. */
export function projection({ center, zoom }, width = 640, height = 640, scale = 1) {
  const world = 256 * 2 ** zoom * scale
  return ([x, y]: number[]) => [
    (width * scale) / 2 + (((((x - center[0]) % 360) + 540) % 360) / 360 - 0.5) * world,
    (height * scale) / 2 - (northing(y) - northing(center[1])) * world,
  ]
}

function geometriesOf(json) {
  if (json.type === 'FeatureCollection') return json.features.flatMap(geometriesOf)
  if (json.type === 'GeometryCollection') return json.geometries
  return json.type === 'Feature' ? geometriesOf(json.geometry) : [json]
}

/** Red, as Zetland's default is, with a fill a fifth opaque. */
export function svgOf(json, view, { width = 640, height = 640, scale = 1, strokeWidth = 2, fillOpacity = 0.2 } = {}) {
  const project = projection(view, width, height, scale)
  const pathOf = (points: number[][]) =>
    `M${points.map((point) => project(point).map((value) => Math.round(value * 100) / 100)).join(' ')}`
  const paths = geometriesOf(json).map(({ type, coordinates }) => {
    const lists = { LineString: [coordinates], MultiPolygon: coordinates.flat() }[type] ?? coordinates
    return type.endsWith('Polygon')
      ? `<path d="${lists.map(pathOf).join('Z')}Z"/>`
      : `<path fill="none" d="${lists.map(pathOf).join('')}"/>`
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width * scale}" height="${height * scale}">
    <g fill="red" fill-opacity="${fillOpacity}" fill-rule="evenodd" stroke="red" stroke-width="${strokeWidth * scale}"
      stroke-linejoin="round" stroke-linecap="round">${paths.join('')}</g></svg>`
}

export function render(svg: string, form: 'png' | 'pixels'): Uint8Array {
  const renderer = new Resvg(svg, { font: { loadSystemFonts: false } })
  const image = renderer.render()
  const result = form === 'png' ? image.asPng() : image.pixels
  image.free()
  renderer.free()
  return result
}

/** Of the pixels that either has ink in, the share that differ by more than 48 in a channel. Resvg's are premultiplied. */
export function disagreement(ours: Uint8Array, theirs: Uint8Array) {
  let [inked, different] = [0, 0]
  for (let at = 3; at < ours.length; at += 4) {
    if (ours[at] === 0 && theirs[at] === 0) continue
    inked++
    const premultiplied = [3, 2, 1].map((back) => (ours[at - back] * ours[at]) / 255)
    different += Number(
      [...premultiplied, ours[at]].some((value, channel) => Math.abs(value - theirs[at - 3 + channel]) > 48),
    )
  }
  return different / inked
}
