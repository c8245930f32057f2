// What styles and the view depend on, of whatever draws the picture: a map service, or Zetland itself.
import type { Colour } from './colour.ts'

export interface MarkerLook {
  colour: Colour
  size: 'small' | 'medium' | 'large'
  label?: string
  /** A pin by default. Only Zetland draws the others: a service has its own marker. */
  shape?: 'pin' | 'dot' | 'none' | 'start' | 'finish'
  /** The address of a picture to draw in its place. */
  icon?: string
  /** The part of that picture that goes on the point: a side or corner by name, or pixels from its top left. */
  anchor?: string
}

/** A centre and a zoom. */
export interface Camera {
  x: number
  y: number
  zoom: number
}

export interface Renderer {
  /** The width of the world at zoom 0. */
  worldPixels: number
  hasWholeZooms?: boolean
  hasWholeWidths?: boolean
  /** Whether it can choose a view itself, and whether it can be given padding when it does. */
  autoFit: 'never' | 'unpadded' | 'padded'
  /** It draws nothing east of 180 degrees, and misplaces overlays if the image passes the top or bottom of the map. */
  drawsOneWorld?: boolean
  /** The labels that its markers can show. */
  labels?: Pick<RegExp, 'test'>
  /** The sizes, besides medium, that its markers come in. */
  markerSizes?: MarkerLook['size'][]
  hasOneMarkerColour?: boolean
  /** Zetland keeps a centre to every digit, draws icons and translucent markers, and writes names beside features. */
  isZetland?: boolean
}
