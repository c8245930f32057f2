// Street maps to ask the service for, and the check of its answers against the library.
import { readFileSync } from 'node:fs'
import { mapImage } from '../../src/image.ts'
import { seeded } from '../support/random.ts'
import type { Reply } from './service.ts'

export const STREET_SETTINGS = { BASEMAP_ARCHIVE: 'perth.pmtiles', BASEMAP_KEYS: '*' }

const archive = new Uint8Array(readFileSync('samples/perth.pmtiles'))
const random = seeded(2)
const expected = new WeakMap<object, Promise<Uint8Array>>()

export const putStreets = async (service) => (await service.bucket()).put(STREET_SETTINGS.BASEMAP_ARCHIVE, archive)

/** Another one each time, inside the sample. */
export function nextView(size = '640x640') {
  const center = [random.between(115.812, 115.824), random.between(-31.938, -31.929)].map((value) => value.toFixed(6))
  return { center: center.join(), zoom: 15, size }
}

/** `input` is geometry, or a vendor's URL. */
export async function isStreetMap(
  { bytes, headers }: Reply,
  options: object,
  cache: string,
  input: string | null = null,
) {
  if (!expected.has(options))
    expected.set(
      options,
      mapImage(input, { ...options, archive }).then(({ png }) => png),
    )
  return headers['x-cache'] === cache && bytes.equals(await expected.get(options))
}
