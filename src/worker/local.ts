// The entry of `npm start`: the deployed Worker, with the sample's streets for everyone unless a base map is set.
import sample from '../../samples/perth.pmtiles'
import type { Bindings } from './env.ts'
import app from './main.ts'

const SAMPLE_KEY = 'samples/perth.pmtiles'

let isStored = false

export default {
  async fetch(request: Request, env: Bindings, context: Parameters<typeof app.fetch>[2]): Promise<Response> {
    const { SHAPES, BASEMAP_ARCHIVE, BASEMAP_STYLES, BASEMAP_URL } = env
    if (!SHAPES || BASEMAP_ARCHIVE || BASEMAP_STYLES || BASEMAP_URL) return app.fetch(request, env, context)
    if (!isStored) await SHAPES.put(SAMPLE_KEY, new Uint8Array(sample))
    isStored = true
    return app.fetch(request, { BASEMAP_KEYS: '*', ...env, BASEMAP_ARCHIVE: SAMPLE_KEY }, context)
  },
}
