// The deployed Worker's entry.
import { PackedTiles, pack, prepare, read, readerOver, staticMapUrl } from '../library.ts'
import { app } from './app.ts'

export default app

const WARM_UP_POINTS = 400

// Code is compiled when it first runs. Start-up has a CPU allowance of its own, so that is better paid here than out of
// the first request's 10 ms.
const islands = [0, 3].map((west) => [
  Array.from({ length: WARM_UP_POINTS + 1 }, (_, index) => {
    const angle = ((index % WARM_UP_POINTS) / WARM_UP_POINTS) * 2 * Math.PI
    const radius = 1 + Math.sin(angle * 23) / 5
    return [west + radius * Math.cos(angle), radius * Math.sin(angle)]
  }),
])
const model = read(
  JSON.stringify({
    type: 'Feature',
    properties: { name: 'Islands' },
    geometry: { type: 'MultiPolygon', coordinates: islands },
  }),
)
staticMapUrl(model, { maxLength: 1000 })
const packed = readerOver(pack(prepare(model, {}), ''))
await (await PackedTiles.open(packed, '')).tile([7, 64, 63], {}, packed)
app.router.match('GET', '/health')
