// The settings that docs/deployment.md relies on. Wrangler itself reads the file, so that a misplaced one is missed.
import { expect, it } from 'vitest'
import { unstable_readConfig } from 'wrangler'

it("keeps queries out of Cloudflare's logs, and shares no rate limit with the documentation's example", () => {
  const { observability, ratelimits } = unstable_readConfig({ config: 'wrangler.toml' })
  expect(observability).toMatchObject({ redact_query_string: true, logs: { invocation_logs: false } })
  const namespaces = new Set(ratelimits.map(({ namespace_id }) => Number(namespace_id)))
  expect([namespaces.size, Math.min(...namespaces) > 1_000_000]).toEqual([2, true])
})
