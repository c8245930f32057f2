// Tests in workerd cannot listen, so their tile server is started here. Its query says what to do.
import { FAULTS } from './tile-faults.ts'
import { servePlain, startTileServer } from './tile-server.ts'

export default async function setup({ provide }) {
  const healed = new Set<string>()
  const server = await startTileServer((response, tile, request) => {
    const { pathname, searchParams } = new URL(request.url as string, server.origin)
    const [, name] = pathname.split('/')
    if (searchParams.has('heal')) healed.add(name)
    if (!tile) {
      const seen = server.requests.filter(({ url }) => url?.startsWith(`/${name}/`))
      return response.end(JSON.stringify(seen.map(({ url, headers }) => ({ url, headers }))))
    }
    if (searchParams.has('moved')) return response.writeHead(301, { Location: pathname }).end()
    const fault = !healed.has(name) && String(tile) === '1,0,0' && FAULTS[searchParams.get('fault') ?? '']
    return (fault ? fault[1] : servePlain)(response, tile, request)
  })
  provide('tileServer', server.origin)
  provide(
    'tileFaults',
    Object.entries(FAULTS).map(([name, [reason]]) => [name, reason]),
  )
  return server.stop
}
