import type { Address, ArenaExports, Handle } from './exports.ts'

export type CanvasHandle = Handle<'canvas'>
export type DrawingHandle = Handle<'drawing'>
type PaletteHandle = Handle<'palette'>

/** What assembly/modules/image.ts exports. Each function is documented where it is defined. */
export interface ImageExports extends ArenaExports {
  createCanvas(width: number, height: number): CanvasHandle
  clear(canvas: CanvasHandle, colour: number): void
  pixelsOf(canvas: CanvasHandle): Address
  overlay(canvas: CanvasHandle, source: CanvasHandle, left: number, top: number): void
  resample(canvas: CanvasHandle, source: CanvasHandle, left: number, top: number, width: number, height: number): void

  createDrawing(canvas: CanvasHandle): DrawingHandle
  usePixels(drawing: DrawingHandle, x: number, y: number, scale: number): void
  useMercator(drawing: DrawingHandle, longitude: number, latitude: number, pixelsPerDegree: number): void
  beginShape(drawing: DrawingHandle, fill: number, stroke: number, strokeWidth: number): void
  addPoints(drawing: DrawingHandle, xy: Address, count: number, isNewPath: boolean): void
  paint(drawing: DrawingHandle, maxWork: number): number

  findPalette(canvas: CanvasHandle): PaletteHandle
  packIndexed(canvas: CanvasHandle, y: number, palette: PaletteHandle, out: Address): void
  packRgb(canvas: CanvasHandle, y: number, isFiltered: boolean, out: Address): void
}
