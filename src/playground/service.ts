// What both pages ask of the service that serves them.
import { ZetlandError } from '../library.ts'

/** A picture, and what was dropped or repaired in it. */
export interface Picture {
  blob: Blob
  warnings: string[]
}

/** A refusal by the service, or a failure to reach it. */
export class ServiceError extends Error {
  /** The API's own. There is none if the service was not reached. */
  readonly code?: string

  constructor(message: string, code?: string) {
    super(message)
    this.code = code
  }
}

/** By the service or the library, as opposed to a fault in the page. */
export function isRefusal(error: unknown): error is ServiceError | ZetlandError {
  return error instanceof ServiceError || error instanceof ZetlandError
}

/** For a picture under a slippy map, where the built-in world can show in its place. */
export function ignoreRefusal(error: unknown): undefined {
  if (!isRefusal(error)) throw error
}

const UNREACHED = 'The service cannot be reached.'
/** In pixels, after scale. The service draws no larger. */
const MAX_VIEW_SIDE = 2048

/** Relative to the page, so that the service may be under any path. */
export function addressOf(path: string, options: Record<string, string | undefined> = {}): string {
  const given = Object.entries(options).filter((entry): entry is [string, string] => entry[1] !== undefined)
  const query = String(new URLSearchParams(given)).replaceAll('%2C', ',')
  return new URL(path + (query && `?${query}`), location.href).href
}

/** Its body is read here, so that every failure is a ServiceError. */
export async function ask(address: string, init?: RequestInit): Promise<Picture & { headers: Headers }> {
  const unreached = (error: unknown): never => {
    throw init?.signal?.aborted ? error : new ServiceError(UNREACHED)
  }
  const response = await fetch(address, init).catch(unreached)
  const { ok, headers } = response
  if (ok)
    return {
      blob: await response.blob().catch(unreached),
      warnings: JSON.parse(headers.get('X-Warnings') ?? '[]'),
      headers,
    }
  const { detail = UNREACHED, code } = await response.json().catch(() => ({}))
  throw new ServiceError(detail, code)
}

/** Whether a warning says that a picture has no streets at all, and so only plain ground. */
export function meansNoStreets(warning: string): boolean {
  return warning.startsWith('The view is outside the archive')
}

const knownStyles = new Map<string | undefined, Promise<string[]>>()

/** The styles of the streets that the service gives for this key. There are none if it gives no streets. */
export function stylesFor(key: string | undefined): Promise<string[]> {
  const address = addressOf('v1/image', { center: '0,0', zoom: '0', size: '1x1', basemap: 'none', key })
  const styles =
    knownStyles.get(key) ??
    ask(address, { cache: 'no-store' }).then(
      ({ headers }) => headers.get('X-Styles')?.split(/,\s*/) ?? [],
      () => {
        knownStyles.delete(key)
        return []
      },
    )
  knownStyles.set(key, styles)
  return styles
}

/** The options of a picture that covers a slippy map's view. `zoom` is for 256-pixel tiles. */
export function viewOptions(
  { lng, lat }: { lng: number; lat: number },
  zoom: number,
  width: number,
  height: number,
): Record<string, string> {
  const longest = Math.max(width, height)
  // A view that is too large even at one pixel to each is drawn from further out, and stretched.
  const shrink = Math.min(1, MAX_VIEW_SIDE / longest)
  const scale = Math.max(1, Math.floor(Math.min(devicePixelRatio, 2, MAX_VIEW_SIDE / longest) * 4) / 4)
  return {
    center: [lng - 360 * Math.round(lng / 360), lat].map((degrees) => degrees.toFixed(7)).join(),
    zoom: Math.max(0, zoom + Math.log2(shrink)).toFixed(5),
    size: [width, height].map((side) => Math.round(side * shrink)).join('x'),
    scale: String(scale),
  }
}
