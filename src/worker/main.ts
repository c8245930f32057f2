// The deployed Worker's entry.
import { staticMapUrl } from '../library.ts'

export { app as default } from './app.ts'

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
staticMapUrl(JSON.stringify({ type: 'MultiPolygon', coordinates: islands }), { maxLength: 1000 })
