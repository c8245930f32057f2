// The Worker, for test/api/dropped-sockets.test.ts. With X-Stall, reading a stored shape's bytes takes an hour.
import app from '../../src/worker/index.ts'

const counts = { stalled: 0, finished: 0 }

function stalling(bucket) {
  return {
    head: (key: string) => bucket.head(key),
    async get(key: string, options) {
      const object = await bucket.get(key, options)
      if (!key.startsWith('shapes/')) return object
      const arrayBuffer = () => new Promise((resolve) => setTimeout(resolve, 3_600_000, counts.stalled++))
      return { size: object.size, customMetadata: object.customMetadata, arrayBuffer }
    },
  }
}

export default {
  async fetch(request: Request, env, context) {
    if (request.url.endsWith('/counts')) return Response.json(counts)
    if (!request.headers.has('X-Stall')) return app.fetch(request, env, context)
    try {
      return await app.fetch(request, { ...env, SHAPES: stalling(env.SHAPES) }, context)
    } finally {
      counts.finished++
    }
  },
}
