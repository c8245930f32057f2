// The street maps of bench:memory: real styles from a server on loopback, on an archive in R2.
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { corpusPath } from '../support/corpus.ts'
import { times } from '../support/random.ts'
import { MB, startService } from './service.ts'
import { brief } from './timing.ts'

const FOLDER = corpusPath('streets')
const PARIS = ['paris', 'liberty', 'center=2.34,48.879&zoom=15'] as const
const SHIBUYA = ['shibuya', 'bright', 'center=139.702,35.66&zoom=16'] as const
const CASES: [name: string, place: typeof PARIS | typeof SHIBUYA, size: string, copies: number, isInTurn?: true][] = [
  ['streets: Paris at 1,280 pixels', PARIS, '1280x1280', 1],
  ['streets: Paris at 1,280 pixels, six at once', PARIS, '1280x1280', 6],
  ['streets: Paris at 640 pixels and scale 2, six at once', PARIS, '640x640&scale=2', 6],
  ['streets: Paris at 2,048 pixels, three in a row', PARIS, '1024x1024&scale=2', 3, true],
  ['streets: Paris as the largest WebP, three in a row', PARIS, '880x880&scale=2&format=webp', 3, true],
  ['streets: Shibuya', SHIBUYA, '640x640', 1],
  ['streets: Shibuya, six at once', SHIBUYA, '640x640', 6],
]

const warmUp = (service) => service.send('/v1/image?basemap=none&size=9x9', 'POINT(0 0)')

/**
 * What growth is added to. The size afterwards would count the cached tiles and styles twice. It has a process of its
 * own, as measuring leaves free memory behind, which would hide growth.
 */
async function bytesAtRest() {
  const service = await startService()
  try {
    await warmUp(service)
    return await service.isolateBytes()
  } finally {
    await service.stop()
  }
}

/** None without the reference data. */
export async function streetRows(isWanted: (name: string) => boolean) {
  if (!existsSync(FOLDER)) return []
  let fetches = 0
  const server = createServer(({ url = '' }, response) => {
    fetches++
    const path = FOLDER + decodeURIComponent(url)
    if (!existsSync(path)) return response.writeHead(404).end()
    const file = readFileSync(path)
    response.setHeader('Cache-Control', 'max-age=3600')
    response.end(url.startsWith('/styles/') ? String(file).replaceAll('local://', `${origin}/`) : file)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  const rows = []
  let before: number | undefined
  for (const [name, [place, style, view], size, copies, isInTurn] of CASES.filter(([name]) => isWanted(name))) {
    before ??= await bytesAtRest()
    const BASEMAP_STYLES = JSON.stringify({ default: `${origin}/styles/ofm-${style}.json` })
    const service = await startService({ BASEMAP_ARCHIVE: 'map.pmtiles', BASEMAP_STYLES, BASEMAP_KEYS: '*' })
    try {
      const archive = readFileSync(`${FOLDER}/tiles/${place}.omt.pmtiles`)
      await (await service.bucket()).put('map.pmtiles', new Uint8Array(archive))
      await warmUp(service)
      fetches = 0
      let replies = []
      const growth = await service.peakGrowth(async () => {
        const ask = (copy: number) => service.send(`/v1/image?${view}.00${copy}&size=${size}`)
        if (isInTurn) for (let copy = 0; copy < copies; copy++) replies.push(await ask(copy))
        else replies = await Promise.all(times(copies, ask))
      })
      const counted = Number((await service.send('/peak-bytes')).text)
      const resting = await service.isolateBytes()
      rows.push({
        request: `${name} (${fetches} fetches)`,
        'body MB': brief(archive.length / MB),
        // A picture with anything missing has no ETag.
        status: [
          ...new Set(replies.map(({ status, headers }) => (status === 200 && !headers.etag ? 'partial' : status))),
        ].join(),
        'isolate MB': brief(counted / MB),
        'process MB': brief((before + growth) / MB),
        'MB after': brief(resting / MB),
      })
    } finally {
      await service.stop()
    }
  }
  server.close().closeAllConnections()
  return rows
}
