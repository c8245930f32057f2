import type { Address, ArenaExports, Handle } from './exports.ts'

export type CanvasHandle = Handle<'canvas'>
export type DrawingHandle = Handle<'drawing'>
export type LayerHandle = Handle<'layer'>
type GeometryHandle = Handle<'geometry'>
type DeflaterHandle = Handle<'deflater'>
type PaletteHandle = Handle<'palette'>

/** What assembly/modules/image.ts exports. Each function is documented where it is defined. */
export interface ImageExports extends ArenaExports {
  createCanvas(width: number, height: number): CanvasHandle
  clear(canvas: CanvasHandle, colour: number): void
  pixelsOf(canvas: CanvasHandle): Address
  overlay(canvas: CanvasHandle, source: CanvasHandle, left: number, top: number): void
  resample(canvas: CanvasHandle, source: CanvasHandle, left: number, top: number, width: number, height: number): void

  createDrawing(canvas: CanvasHandle): DrawingHandle
  transformPoints(
    drawing: DrawingHandle,
    isMercator: boolean,
    originX: number,
    originY: number,
    x: number,
    y: number,
    scale: number,
  ): void
  beginShape(drawing: DrawingHandle, fill: number, stroke: number, width: number, dashes: Address, count: number): void
  addPoints(drawing: DrawingHandle, xy: Address, count: number, isNewPath: boolean): void
  paint(drawing: DrawingHandle, maxWork: number): number

  convertAlpha(canvas: CanvasHandle, toPremultiplied: boolean): number
  createLayer(canvas: CanvasHandle): LayerHandle
  setTransform(layer: LayerHandle, scale: number, x: number, y: number): void
  setClip(layer: LayerHandle, left: number, top: number, right: number, bottom: number): void
  setColour(layer: LayerHandle, red: number, green: number, blue: number, alpha: number): void
  setTexture(layer: LayerHandle, texture: CanvasHandle, opacity: number, rate: number, x: number, y: number): void
  setWorkLeft(layer: LayerHandle, work: number): void
  workLeftOf(layer: LayerHandle): number
  createCrossings(canvas: CanvasHandle): Address
  fillClip(layer: LayerHandle): void
  drawFeatures(layer: LayerHandle, way: number, tool: Address, tile: Address, features: Address, count: number): number
  blitTexture(layer: LayerHandle, quad: Address, isNearest: boolean): void
  blitField(
    layer: LayerHandle,
    quad: Address,
    field: Address,
    width: number,
    height: number,
    edge: number,
    softness: number,
    hollow: number,
  ): void

  createGeometry(bytes: number): GeometryHandle
  decodeGeometry(geometry: GeometryHandle, start: Address, end: Address, scale: number, x: number, y: number): number

  createDeflater(step: number, stride: number, maxRows: number): DeflaterHandle
  deflateRows(deflater: DeflaterHandle, rows: number, isLast: boolean): number
  findPalette(canvas: CanvasHandle): PaletteHandle
  packIndexed(canvas: CanvasHandle, y: number, palette: PaletteHandle, out: Address): void
  packRgb(canvas: CanvasHandle, y: number, isFiltered: boolean, out: Address): void
}
