// A style's images. Each sprite is an index and a sheet, and the sheet is fetched only if one of its images is used.

import type { SpriteSpecification } from '@maplibre/maplibre-gl-style-spec'
import { crc32 } from '../../crc32.ts'
import { MB } from '../../limits.ts'
import { decodeImage, type Pixels } from '../codecs/decode.ts'
import { resolveAddress } from './address.ts'
import { Fault } from './fault.ts'
import { parseObject } from './json.ts'
import { bodyOf, type Loader } from './loader.ts'
import type { SpriteImage } from './style-resources.ts'

const MAX_INDEX_BYTES = 2 * MB
const MAX_SHEET_BYTES = 8 * MB
const TEXT_FITS = ['stretchOrShrink', 'stretchOnly', 'proportional']

export interface Sprite {
  index: Record<string, unknown>
  sheet(): Promise<Pixels>
}

/** For each sprite, what goes before its images' names, and the way to get it at 1 or 2 pixels to the style's. */
export type SpriteOpeners = [prefix: string, open: (ratio: 1 | 2) => Promise<Sprite>][]

interface OpenSprite {
  prefix: string
  index: Sprite['index']
  sheet(): Promise<Pixels | undefined>
}

/** One picture's. */
export class Sprites {
  readonly #openers: SpriteOpeners
  readonly #loader: Loader
  readonly #opened: Promise<OpenSprite[]>[] = []

  constructor(openers: SpriteOpeners, loader: Loader) {
    this.#openers = openers
    this.#loader = loader
  }

  async names(scale: number): Promise<string[]> {
    return (await this.#open(scale)).flatMap(({ prefix, index }) => Object.keys(index).map((name) => prefix + name))
  }

  async images(names: Set<string>, scale: number): Promise<Map<string, SpriteImage>> {
    const images = new Map<string, SpriteImage>()
    if (names.size === 0) return images
    const cutFrom = async ({ prefix, index, sheet }: OpenSprite): Promise<void> => {
      for (const name of names) {
        const key = name.slice(prefix.length)
        const pixels = name.startsWith(prefix) && Object.hasOwn(index, key) && (await sheet())
        const image = pixels && cut(pixels, Object(index[key]))
        if (image) {
          this.#loader.hold(image.rgba.length)
          images.set(name, image)
        }
      }
    }
    await Promise.all((await this.#open(scale)).map(cutFrom))
    return images
  }

  #open(scale: number): Promise<OpenSprite[]> {
    const ratio = scale > 1 ? 2 : 1
    const optional = <T>(work: Promise<T>): Promise<T | undefined> => this.#loader.optional('sprite', 'the style', work)
    const openOne = async ([prefix, open]: SpriteOpeners[number]): Promise<OpenSprite> => {
      const sprite = await optional(open(ratio))
      let pixels: Promise<Pixels | undefined> | undefined
      const sheet = async (): Promise<Pixels | undefined> => {
        pixels ??= sprite && optional(sprite.sheet())
        return pixels
      }
      return { prefix, index: sprite?.index ?? {}, sheet }
    }
    this.#opened[ratio] ??= Promise.all(this.#openers.map(openOne))
    return this.#opened[ratio]
  }
}

export function spritesOf(
  given: SpriteSpecification | undefined,
  base: string | undefined,
  loader: Loader,
): SpriteOpeners {
  const sprites = typeof given === 'string' ? [{ id: 'default', url: given }] : (given ?? [])
  return sprites
    .filter(({ url }) => url)
    .map(({ id, url }) => [
      id === 'default' ? '' : `${id}:`,
      async (ratio) => {
        const address = resolveAddress(url, base, `The style's "sprite"`)
        const plain = (): Promise<Sprite> => fetchSprite(address, '', loader)
        if (ratio === 1) return plain()
        // Buckets answer 403 for what they do not have. After any other fault, the sharper one may be there next time.
        const isAbsent = (error: Error): boolean => /^status 40[34]$|no such file/.test(error.message)
        return fetchSprite(address, '@2x', loader).catch((error) => (isAbsent(error) ? plain() : Promise.reject(error)))
      },
    ])
}

async function fetchSprite(address: string, suffix: string, loader: Loader): Promise<Sprite> {
  const [indexUrl, sheetUrl] = ['json', 'png'].map((type) => address.replace(/(?=[?#])|$/, `${suffix}.${type}`))
  const refuse = (url: string, reason: string): never => {
    loader.forget(url)
    throw new Fault(reason)
  }
  const { text } = await loader.getText(indexUrl, MAX_INDEX_BYTES)
  return {
    index: parseObject(text) ?? refuse(indexUrl, 'its index is not JSON'),
    async sheet() {
      const bytes = bodyOf(await loader.get(sheetUrl, MAX_SHEET_BYTES))
      const decode = (): Promise<Pixels> => decodeImage(bytes).catch((error) => refuse(sheetUrl, error.message))
      return loader.remember(`sheet ${crc32(bytes)} ${sheetUrl}`, decode, ({ rgba }) => rgba.length)
    },
  }
}

/** Nothing, if the index puts it outside the sheet. */
function cut(sheet: Pixels, entry: Record<string, unknown>): SpriteImage | undefined {
  const box = [entry.x, entry.y, entry.width, entry.height]
  if (!areNumbers(box, 4) || !box.every((value) => Number.isInteger(value) && value >= 0)) return undefined
  const [x, y, width, height] = box
  if (width * height === 0 || x + width > sheet.width || y + height > sheet.height) return undefined
  const rgba = new Uint8Array(width * height * 4)
  for (let row = 0; row < height; row++) {
    const from = ((y + row) * sheet.width + x) * 4
    rgba.set(sheet.rgba.subarray(from, from + width * 4), row * width * 4)
  }
  const { pixelRatio, sdf, content, stretchX, stretchY, textFitWidth, textFitHeight } = entry
  const zones = (given: unknown): SpriteImage['stretchX'] =>
    Array.isArray(given) && given.every((zone) => areNumbers(zone, 2)) ? (given as [number, number][]) : undefined
  const fitOf = (given: unknown): SpriteImage['textFitWidth'] =>
    TEXT_FITS.includes(given as string) ? (given as SpriteImage['textFitWidth']) : undefined
  return {
    ...{ width, height, rgba, sdf: Boolean(sdf) },
    pixelRatio: typeof pixelRatio === 'number' && pixelRatio > 0 ? pixelRatio : 1,
    content: areNumbers(content, 4) ? (content as SpriteImage['content']) : undefined,
    ...{ stretchX: zones(stretchX), stretchY: zones(stretchY) },
    ...{ textFitWidth: fitOf(textFitWidth), textFitHeight: fitOf(textFitHeight) },
  }
}

function areNumbers(values: unknown, count: number): values is number[] {
  return Array.isArray(values) && values.length === count && values.every(Number.isFinite)
}
