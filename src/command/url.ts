// `zetland url`.
import {
  chain,
  checkMapOptions,
  jsonPieces,
  keyOf,
  type MapOptions,
  readFeatures,
  signMapUrl,
  staticMapUrl,
  urlFitter,
} from '../library.ts'
import { eachJob, runEach, startList } from './each.ts'
import { warn } from './messages.ts'
import type { Action } from './subcommand.ts'
import { threadsOf } from './threads.ts'

const UNSIGNED = 'The URL is not signed, because GOOGLE_SIGNING_SECRET is not set.'

export const URL_JOB = eachJob('url', ({ isMeasured, ...options }: MapOptions & { isMeasured: boolean }) =>
  urlFitter(options, isMeasured),
)

export const printUrl: Action = async ({ json, each, threads, ...given }, { load }) => {
  const options = checkMapOptions(given)
  const count = threadsOf(threads)
  const secret = process.env.GOOGLE_SIGNING_SECRET
  const unsigned = options.signed && !secret ? [UNSIGNED] : []
  const signed = async <Result extends { url: string }>(result: Result): Promise<Result> => {
    const url = options.signed && secret ? await signMapUrl(result.url, secret) : result.url
    return { ...result, url, length: url.length }
  }
  if (!each) {
    const result = await signed(staticMapUrl(await load(options), options))
    return {
      pieces: [json ? JSON.stringify(result, null, 2) : result.url],
      warnings: [...result.warnings, ...unsigned],
    }
  }

  const { model, indexes } = readFeatures(await load(options), { feature: options.feature })
  unsigned.forEach(warn)
  const rowOf = json ? undefined : await startList(model, 'url')
  await runEach({
    ...{ job: URL_JOB, model, indexes, options: { ...options, isMeasured: !!json }, threads: count },
    showsProgress: !process.stdout.isTTY,
    async deliver(index, { value, failure }) {
      const result = value && (await signed(value))
      if (rowOf) return rowOf(index, result?.url)
      return chain(jsonPieces({ ...keyOf(model.features[index], index), ...(result ?? { error: failure }) }), ['\n'])
    },
  })
  return { pieces: [], warnings: [] }
}
